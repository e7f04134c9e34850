package picture

import (
	"fmt"
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"scribblecut/app/document"
	"scribblecut/app/outline"
	"scribblecut/app/studio"
	"scribblecut/ui/internal/kit"
)

type gesture int

const (
	idle gesture = iota
	drawing
	panning
	splitting
	locating
)

// pointer is the state of the mouse on the canvas.
type pointer struct {
	at        fyne.Position
	pressedAt fyne.Position
	hovering  bool
	spaceDown bool
	wheel     float32 // what has not made a step yet

	gesture gesture
	button  desktop.MouseButton
	drag    *studio.Drag // nil unless drawing
}

func (p *pointer) panning() bool { return p.gesture == panning || p.spaceDown && p.gesture == idle }

// onSplit reports whether the pointer holds, or could take, the line of a split view.
func (c *Canvas) onSplit() bool {
	const reach = 6
	split := float32(c.Scene().Style.Split) * c.Size().Width
	return c.gesture == splitting || c.gesture == idle && split > 0 && max(c.at.X-split, split-c.at.X) <= reach
}

// HoldSpace makes drags pan while the space bar is down.
func (c *Canvas) HoldSpace(down bool) {
	c.spaceDown = down
	c.placeRing()
}

// toPixels returns the centre of the screen pixel at a position.
func (c *Canvas) toPixels(at fyne.Position) (x, y float64) {
	scale := c.pixelsPerUnit()
	return math.Round(float64(at.X)*scale) + 0.5, math.Round(float64(at.Y)*scale) + 0.5
}

func (c *Canvas) pointed() document.Point { return c.viewport.ToImage(c.toPixels(c.at)) }

// Reading gives the pixel under the pointer, or else the image's size, and the zoom.
func (c *Canvas) Reading() string {
	if !c.ready() {
		return ""
	}
	scene := c.Scene()
	text := scene.Source.Dimensions()
	at := image.Pt(int(math.Floor(c.pointed().X)), int(math.Floor(c.pointed().Y)))
	if c.hovering && at.In(image.Rectangle{Max: scene.Size()}) {
		voxel := [3]int{at.X, at.Y}
		text = fmt.Sprintf("%d, %d:", at.X, at.Y)
		if scene.Section != nil {
			voxel = scene.Section.Voxel(c.pointed())
			text = fmt.Sprintf("%d, %d, %d:", voxel[0], voxel[1], voxel[2])
		}
		for band := range scene.Source.Bands {
			text += fmt.Sprintf(" %.6g", scene.Source.Measured(band, scene.Grid().Index(voxel)))
		}
	}
	return text + " · " + kit.Percent(c.viewport.Zoom)
}

// MouseDown begins a gesture, since Dragged starts late and knows only the left button.
func (c *Canvas) MouseDown(event *desktop.MouseEvent) {
	c.EndGesture()
	c.binder.Unfocus()
	if !c.ready() {
		return
	}
	c.at = event.Position
	c.button, c.pressedAt = event.Button, event.Position
	handle, onHandle := c.handle()
	secondButton := event.Button == desktop.MouseButtonSecondary
	switch {
	case event.Button == desktop.MouseButtonTertiary || c.spaceDown:
		c.gesture = panning
	case c.OnLocate != nil && event.Modifier&fyne.KeyModifierShift != 0:
		c.gesture = locating
		c.OnLocate(c.pointed())
	case c.onSplit():
		c.gesture = splitting
	case onHandle:
		c.gesture = drawing
		c.binder.Guarded(func() {
			c.drag = studio.BeginAtHandle(c.Surface, outline.Editable(c.Scene().State), handle, secondButton)
		})
	default:
		c.gesture = drawing
		c.binder.Guarded(func() { c.drag = c.Tools.Begin(c.Surface, c.marks(), c.pointed(), secondButton) })
	}
}

// handle returns the point of the picked object's outline that the pointer could take.
func (c *Canvas) handle() (outline.Handle, bool) {
	if !c.ready() || c.Scene().Style.Cutout {
		return outline.Handle{}, false
	}
	return outline.Editable(c.Scene().State).HandleAt(c.pointed(), c.viewport.Zoom/c.pixelsPerUnit())
}

// marks have the box as this canvas shows it.
func (c *Canvas) marks() document.Marks {
	scene := c.Scene()
	if scene.Section != nil {
		scene.Box = scene.BoxOn(scene.Section.Slice)
	}
	return scene.Marks
}

func (c *Canvas) moveTo(at fyne.Position) {
	from := c.at
	c.at = at
	c.hovering = true
	c.binder.Guarded(func() {
		switch {
		case c.gesture == panning:
			c.Pan(at.X-from.X, at.Y-from.Y)
		case c.gesture == locating:
			c.OnLocate(c.pointed())
		case c.gesture == splitting:
			c.OnSplit(float64(at.X / c.Size().Width))
			c.Redraw()
		case c.drag != nil && (at != c.pressedAt || at != from): // a click alone moves no point
			c.drag.MoveTo(c.pointed())
			if c.drag.Outline() != nil {
				c.Redraw()
			}
		}
		c.placeRing()
		c.OnPointer()
	})
}

// EndGesture finishes whatever the mouse was doing.
func (c *Canvas) EndGesture() {
	drag := c.drag
	c.DropGesture()
	if drag != nil {
		c.binder.Guarded(drag.End)
		c.Redraw()
	}
}

// DropGesture forgets a gesture that began on another image.
func (c *Canvas) DropGesture() {
	c.gesture = idle
	c.drag = nil
}

// MouseUp implements desktop.Mouseable.
func (c *Canvas) MouseUp(event *desktop.MouseEvent) {
	if c.gesture != idle {
		c.moveTo(event.Position)
	}
	c.EndGesture()
}

// MouseMoved also carries drags with the right and middle buttons. Their
// release outside the canvas is never reported, so it is inferred here.
func (c *Canvas) MouseMoved(event *desktop.MouseEvent) {
	if event.Button&c.button == 0 {
		c.EndGesture()
	}
	c.moveTo(event.Position)
}

// MouseIn implements desktop.Hoverable. A drag that comes back goes on from
// here, not across the part of the image that it went round.
func (c *Canvas) MouseIn(event *desktop.MouseEvent) {
	c.at = event.Position
	if c.drag != nil && c.button != desktop.MouseButtonPrimary {
		c.drag.JumpTo(c.pointed())
	}
	if c.OnEnter != nil {
		c.OnEnter()
	}
	c.binder.Unfocus()
	c.MouseMoved(event)
}

// MouseOut implements desktop.Hoverable.
func (c *Canvas) MouseOut() {
	c.hovering = false
	c.placeRing()
	c.OnPointer()
}

// Dragged implements fyne.Draggable.
func (c *Canvas) Dragged(event *fyne.DragEvent) { c.moveTo(event.Position) }

// DragEnd implements fyne.Draggable.
func (c *Canvas) DragEnd() { c.EndGesture() }

// Scrolled zooms at the pointer. Sideways, which is also Shift and the wheel, it pans.
// In a volume it moves through the slices, and zooms with Ctrl.
func (c *Canvas) Scrolled(event *fyne.ScrollEvent) {
	const unitsPerFactorE, fastest = 120, 0.5
	c.at = event.Position
	c.hovering = true
	if event.Scrolled.DY == 0 {
		c.Pan(event.Scrolled.DX, 0)
		return
	}
	if c.OnWheel != nil && !holdsControl() {
		c.turnWheel(event.Scrolled.DY)
		return
	}
	c.Zoom(math.Exp(min(max(float64(event.Scrolled.DY)/unitsPerFactorE, -fastest), fastest)))
}

func holdsControl() bool {
	driver, ok := fyne.CurrentApp().Driver().(desktop.Driver)
	return ok && driver.CurrentKeyModifiers()&fyne.KeyModifierShortcutDefault != 0
}

// turnWheel moves by one slice for a notch, or for as much of a touchpad's glide.
func (c *Canvas) turnWheel(by float32) {
	const notch = 10
	c.wheel += by
	if max(c.wheel, -c.wheel) >= notch && c.gesture == idle {
		c.OnWheel(int(math.Copysign(1, float64(c.wheel))))
		c.wheel = 0
	}
}

// Cursor implements desktop.Cursorable.
func (c *Canvas) Cursor() desktop.Cursor {
	_, onHandle := c.handle()
	switch {
	case c.panning(), onHandle:
		return desktop.PointerCursor
	case c.onSplit():
		return desktop.HResizeCursor
	}
	return desktop.CrosshairCursor
}
