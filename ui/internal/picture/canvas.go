// Package picture shows the document and takes the mouse. Another goroutine
// draws its pictures, so Fyne's only swaps and uploads them.
package picture

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/ui/internal/kit"
)

// A Config is what a canvas shows, and where its edits go.
type Config struct {
	Scene   func() view.Scene // without a viewport
	Tools   *studio.Tools
	Surface studio.Surface

	OnPointer func()                     // the pointer or the zoom has changed
	OnSplit   func(share float64)        // the split's line was dragged
	OnLook    func(seen image.Rectangle) // a picture of this part of the image is being drawn
	OnHover   func(session.Dab)          // what a click would paint now

	// Only a volume's views have these.
	OnEnter  func()
	OnWheel  func(by int)
	OnLocate func(document.Point) // Shift and the left button
}

// A Canvas is the widget in the middle of the window.
type Canvas struct {
	widget.BaseWidget
	Config
	binder *kit.Binder

	screen *Screen
	rings  [2]*canvas.Circle // dark under light, to show on any photo

	viewport view.Viewport
	fitted   bool // the view follows the window's size
	pointer
}

// New returns a canvas that fits the image.
func New(binder *kit.Binder, config Config) *Canvas {
	c := &Canvas{Config: config, binder: binder, fitted: true}
	c.screen = NewScreen(binder.Ctx, binder, c.resized)
	c.rings[0] = &canvas.Circle{StrokeColor: color.NRGBA{A: 200}, StrokeWidth: 3, Hidden: true}
	c.rings[1] = &canvas.Circle{StrokeColor: color.White, StrokeWidth: 1.2, Hidden: true}
	c.ExtendBaseWidget(c)
	binder.OnSync(c.placeRing)
	return c
}

// Live is closed once the canvas shows an image.
func (c *Canvas) Live() <-chan struct{} { return c.screen.Live }

func (c *Canvas) resized(size image.Point) {
	c.viewport.Size = size
	c.Redraw()
	c.binder.SyncSoon()
}

// pixelsPerUnit converts Fyne's units to screen pixels.
func (c *Canvas) pixelsPerUnit() float64 {
	return float64(c.viewport.Size.X) / float64(max(c.Size().Width, 1))
}

func (c *Canvas) ready() bool {
	return c.Scene().Source != nil && c.viewport.Size.X > 0 && c.viewport.Size.Y > 0
}

func (c *Canvas) imageSize() image.Point { return c.Scene().Size() }

// Redraw asks for a new picture.
func (c *Canvas) Redraw() {
	if !c.ready() {
		return
	}
	if c.fitted {
		c.viewport = view.Fit(c.viewport.Size, c.imageSize())
	}
	scene := c.Scene()
	scene.Viewport = c.viewport
	scene.Style.Line = int(math.Round(c.pixelsPerUnit()))
	if c.drag != nil {
		scene.Lasso = c.drag.Outline()
	}
	c.screen.Show(scene)
	if c.OnLook != nil {
		c.OnLook(c.viewport.Seen())
	}
}

func (c *Canvas) look(v view.Viewport, fitted bool) {
	c.viewport = v
	c.fitted = fitted
	c.Redraw()
	c.placeRing()
	c.OnPointer()
}

// Fit shows the whole image.
func (c *Canvas) Fit() { c.look(c.viewport, true) }

// Reveal brings a part of the image to the middle.
func (c *Canvas) Reveal(part image.Rectangle) { c.look(c.viewport.Showing(part), false) }

// ActualSize shows an image pixel as a screen pixel.
func (c *Canvas) ActualSize() { c.Zoom(1 / c.viewport.Zoom) }

// Zoom scales about the pointer if it is on the canvas, else about the middle.
func (c *Canvas) Zoom(factor float64) {
	if !c.ready() {
		return
	}
	x, y := float64(c.viewport.Size.X)/2, float64(c.viewport.Size.Y)/2
	if c.hovering {
		x, y = c.toPixels(c.at)
	}
	c.look(c.viewport.Zoomed(factor, x, y, c.imageSize()), false)
}

// Pan moves the image, in Fyne's units.
func (c *Canvas) Pan(dx, dy float32) {
	if c.ready() {
		scale := c.pixelsPerUnit()
		c.look(c.viewport.Panned(float64(dx)*scale, float64(dy)*scale, c.imageSize()), false)
	}
}

// placeRing moves the ring on its own: refreshing the canvas would upload the picture again.
func (c *Canvas) placeRing() {
	const smallest = 3
	_, onHandle := c.handle()
	visible := c.ready() && c.hovering && !onHandle && c.Tools.Footprint() > 0 && !c.panning() && !c.onSplit()
	var dab session.Dab
	if visible && c.gesture == idle {
		dab = c.Tools.DabAt(c.pointed())
	}
	c.OnHover(dab)
	for _, ring := range c.rings {
		kit.SetVisible(ring, visible)
		if !visible {
			continue
		}
		diameter := max(float32(c.Tools.Footprint()*c.viewport.Zoom/c.pixelsPerUnit()), smallest)
		ring.Resize(fyne.NewSquareSize(diameter))
		corner := c.at.SubtractXY(diameter/2, diameter/2)
		if corner != ring.Position() {
			ring.Move(corner)
		}
	}
}

// CreateRenderer implements fyne.Widget.
func (c *Canvas) CreateRenderer() fyne.WidgetRenderer {
	objects := []fyne.CanvasObject{c.screen.Raster, c.rings[0], c.rings[1]}
	return widget.NewSimpleRenderer(&fyne.Container{Layout: canvasLayout{}, Objects: objects})
}

type canvasLayout struct{}

func (canvasLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }
func (canvasLayout) MinSize([]fyne.CanvasObject) fyne.Size              { return fyne.NewSize(240, 160) }
