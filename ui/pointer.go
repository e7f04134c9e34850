package ui

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"scribblecut/app/document"
)

type tool int

const (
	brushTool tool = iota
	eraserTool
	boxTool
)

type gesture int

const (
	idle gesture = iota
	painting
	boxing
	panning
)

// pointer is the state of the mouse on the canvas.
type pointer struct {
	at        fyne.Position
	hovering  bool
	spaceDown bool

	gesture gesture
	button  desktop.MouseButton
	ink     uint8          // the label being painted; 0 erases
	anchor  document.Point // the last point of a stroke, or the first corner of a box
	oldBox  image.Rectangle
}

func (p *pointer) panning() bool { return p.gesture == panning || p.spaceDown && p.gesture == idle }

// toPixels returns the centre of the screen pixel at a position.
func (c *imageCanvas) toPixels(at fyne.Position) (x, y float64) {
	scale := c.pixelsPerUnit()
	return math.Round(float64(at.X)*scale) + 0.5, math.Round(float64(at.Y)*scale) + 0.5
}

func (c *imageCanvas) pointed() document.Point { return c.viewport.ToImage(c.toPixels(c.at)) }

// MouseDown begins a gesture, since Dragged starts late and knows only the left button.
func (c *imageCanvas) MouseDown(event *desktop.MouseEvent) {
	c.endGesture()
	c.e.unfocus()
	if !c.ready() {
		return
	}
	c.at, c.button = event.Position, event.Button
	c.anchor, c.oldBox, c.gesture, c.ink = c.pointed(), c.e.doc.Box, painting, c.e.label
	switch {
	case event.Button == desktop.MouseButtonTertiary || c.spaceDown:
		c.gesture = panning
	case c.e.tool == eraserTool:
		c.ink = 0
	case event.Button == desktop.MouseButtonSecondary:
		c.ink = document.Background
	case c.e.tool == boxTool:
		c.gesture = boxing
	}
	c.moveTo(event.Position)
}

func (c *imageCanvas) moveTo(at fyne.Position) {
	from := c.at
	c.at, c.hovering = at, true
	c.e.guarded(func() {
		switch c.gesture {
		case panning:
			c.pan(at.X-from.X, at.Y-from.Y)
		case painting:
			c.e.amend(c.extendStroke)
		case boxing:
			c.e.amend(c.stretchBox)
		}
		c.placeRing()
		c.e.status.showPointer()
	})
}

func (c *imageCanvas) extendStroke(d *document.Document) {
	to := c.pointed()
	d.Scribbles, c.anchor = d.Scribbles.Paint(c.anchor, to, c.e.brush, c.ink), to
	if label := d.Labels.Get(c.ink); label.Hidden { // or the stroke would seem lost
		label.Hidden = false
		d.Labels = d.Labels.With(label)
	}
}

func (c *imageCanvas) stretchBox(d *document.Document) {
	const leastSide = 3 // a click is not a box
	to := c.pointed()
	round := func(v float64) int { return int(math.Round(v)) }
	d.Box = image.Rect(round(c.anchor.X), round(c.anchor.Y), round(to.X), round(to.Y)).Intersect(d.Source.Display.Rect)
	if min(d.Box.Dx(), d.Box.Dy()) < leastSide {
		d.Box = c.oldBox
	}
}

func (c *imageCanvas) endGesture() {
	if c.gesture == idle {
		return
	}
	if c.gesture == boxing && c.e.doc.Box != c.oldBox {
		c.e.tool = brushTool
		c.e.status.say("Now paint where it is wrong: left drag adds, right drag removes.")
	}
	c.gesture = idle
	c.e.doc.Commit()
	c.e.sync()
}

// MouseUp implements desktop.Mouseable.
func (c *imageCanvas) MouseUp(event *desktop.MouseEvent) {
	if c.gesture != idle {
		c.moveTo(event.Position)
	}
	c.endGesture()
}

// MouseMoved also carries drags with the right and middle buttons. Their
// release outside the canvas is never reported, so it is inferred here.
func (c *imageCanvas) MouseMoved(event *desktop.MouseEvent) {
	if event.Button&c.button == 0 {
		c.endGesture()
	}
	c.moveTo(event.Position)
}

// MouseIn implements desktop.Hoverable. A drag that comes back goes on from
// here, not across the part of the image that it went round.
func (c *imageCanvas) MouseIn(event *desktop.MouseEvent) {
	if c.at = event.Position; c.gesture == painting && c.button != desktop.MouseButtonPrimary {
		c.anchor = c.pointed()
	}
	c.e.unfocus()
	c.MouseMoved(event)
}

// MouseOut implements desktop.Hoverable.
func (c *imageCanvas) MouseOut() {
	c.hovering = false
	c.placeRing()
	c.e.status.showPointer()
}

// Dragged implements fyne.Draggable.
func (c *imageCanvas) Dragged(event *fyne.DragEvent) { c.moveTo(event.Position) }

// DragEnd implements fyne.Draggable.
func (c *imageCanvas) DragEnd() { c.endGesture() }

// Scrolled zooms at the pointer. Sideways, which is also Shift and the wheel, it pans.
func (c *imageCanvas) Scrolled(event *fyne.ScrollEvent) {
	c.at, c.hovering = event.Position, true
	if by := event.Scrolled; by.DY != 0 {
		c.zoom(math.Exp(min(max(float64(by.DY)/120, -0.5), 0.5)))
	} else {
		c.pan(by.DX, 0)
	}
}

// Cursor implements desktop.Cursorable.
func (c *imageCanvas) Cursor() desktop.Cursor {
	if c.panning() {
		return desktop.PointerCursor
	}
	return desktop.CrosshairCursor
}
