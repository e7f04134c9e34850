package ui

import (
	"image"
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/view"
	"scribblecut/internal/guard"
	"scribblecut/internal/mailbox"
)

// An imageCanvas shows the document. Another goroutine draws its pictures, so
// Fyne's only swaps and uploads them. pointer.go has its input.
type imageCanvas struct {
	widget.BaseWidget
	e *editor

	raster *canvas.Raster
	rings  [2]*canvas.Circle // dark under light, to show on any photo
	shown  *image.RGBA
	scenes mailbox.Box[view.Scene]
	spare  chan *image.RGBA // the buffer that is not on screen

	viewport view.Viewport
	fitted   bool // the view follows the window's size
	pointer
}

func newImageCanvas(e *editor) *imageCanvas {
	c := &imageCanvas{e: e, fitted: true, shown: image.NewRGBA(image.Rect(0, 0, 1, 1)), scenes: mailbox.New[view.Scene](), spare: make(chan *image.RGBA, 1)}
	c.raster = canvas.NewRaster(c.picture)
	c.raster.ScaleMode = canvas.ImageScalePixels
	c.rings = [2]*canvas.Circle{{StrokeColor: color.NRGBA{A: 200}, StrokeWidth: 3, Hidden: true}, {StrokeColor: color.White, StrokeWidth: 1.2, Hidden: true}}
	c.spare <- nil
	c.ExtendBaseWidget(c)
	e.onSync(c.placeRing)
	go c.paint()
	return c
}

// picture is called by Fyne with the true size in pixels, which Canvas.Scale does not give.
func (c *imageCanvas) picture(width, height int) image.Image {
	if size := image.Pt(width, height); size != c.viewport.Size {
		c.viewport.Size = size
		c.redraw()
	}
	return c.shown
}

func (c *imageCanvas) paint() {
	var renderer view.Renderer
	for {
		var buffer *image.RGBA
		var scene view.Scene
		select {
		case buffer = <-c.spare:
		case <-c.e.ctx.Done():
			return
		}
		select {
		case scene = <-c.scenes:
		case <-c.e.ctx.Done():
			return
		}
		err := guard.Run(func() error {
			buffer = renderer.Draw(buffer, scene)
			return nil
		})
		c.e.post(func() {
			if err != nil {
				c.e.status.say(err.Error())
			} else {
				c.shown, buffer = buffer, c.shown
				c.raster.Refresh()
			}
			c.spare <- buffer
		})
	}
}

// pixelsPerUnit converts Fyne's units to screen pixels.
func (c *imageCanvas) pixelsPerUnit() float64 {
	return float64(c.viewport.Size.X) / float64(max(c.Size().Width, 1))
}

func (c *imageCanvas) ready() bool {
	return c.e.doc != nil && c.viewport.Size.X > 0 && c.viewport.Size.Y > 0
}

func (c *imageCanvas) imageSize() image.Point { return c.e.doc.Source.Display.Rect.Max }

func (c *imageCanvas) redraw() {
	if !c.ready() {
		return
	}
	if c.fitted {
		c.viewport = view.Fit(c.viewport.Size, c.imageSize())
	}
	style := c.e.style
	style.Surround = document.Colour(color.NRGBAModel.Convert(theme.Color(colourSurround)).(color.NRGBA))
	style.Line = int(math.Round(c.pixelsPerUnit()))
	c.scenes.Put(view.Scene{State: c.e.doc.State, Frame: c.e.frame, Viewport: c.viewport, Style: style})
}

func (c *imageCanvas) look(v view.Viewport, fitted bool) {
	c.viewport, c.fitted = v, fitted
	c.redraw()
	c.e.sync()
}

func (c *imageCanvas) fit() { c.look(c.viewport, true) }

// zoom scales about the pointer if it is on the canvas, else about the middle.
func (c *imageCanvas) zoom(factor float64) {
	x, y := float64(c.viewport.Size.X)/2, float64(c.viewport.Size.Y)/2
	if c.hovering {
		x, y = c.toPixels(c.at)
	}
	if c.ready() {
		c.look(c.viewport.Zoomed(factor, x, y, c.imageSize()), false)
	}
}

func (c *imageCanvas) pan(dx, dy float32) {
	if c.ready() {
		c.look(c.viewport.Panned(float64(dx)*c.pixelsPerUnit(), float64(dy)*c.pixelsPerUnit(), c.imageSize()), false)
	}
}

// placeRing moves the ring on its own: refreshing the canvas would upload the picture again.
func (c *imageCanvas) placeRing() {
	visible := c.ready() && c.hovering && c.e.tool != boxTool && !c.panning()
	for _, ring := range c.rings {
		if setVisible(ring, visible); !visible {
			continue
		}
		diameter := max(float32(c.e.brush*c.viewport.Zoom/c.pixelsPerUnit()), 3)
		ring.Resize(fyne.NewSquareSize(diameter))
		if at := c.at.SubtractXY(diameter/2, diameter/2); at != ring.Position() {
			ring.Move(at)
		}
	}
}

// CreateRenderer implements fyne.Widget.
func (c *imageCanvas) CreateRenderer() fyne.WidgetRenderer {
	return widget.NewSimpleRenderer(&fyne.Container{Layout: canvasLayout{}, Objects: []fyne.CanvasObject{c.raster, c.rings[0], c.rings[1]}})
}

type canvasLayout struct{}

func (canvasLayout) Layout(objects []fyne.CanvasObject, size fyne.Size) { objects[0].Resize(size) }
func (canvasLayout) MinSize([]fyne.CanvasObject) fyne.Size              { return fyne.NewSize(240, 160) }
