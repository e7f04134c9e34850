package studio

import (
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/outline"
)

// A Surface takes the edits that a drag makes.
type Surface interface {
	Paint(from, to document.Point, diameter float64, label uint8)
	Fill(outline []document.Point, label uint8)
	StretchBox(image.Rectangle)
	PickAt(document.Point)
	Reshape(outline.Polygons)
	Sew(document.Seam)
	EndStroke()
	Say(string)
}

// A Drag is one use of a tool, from the press of a button to its release.
type Drag struct {
	surface Surface
	tools   *Tools

	tool    Tool
	ink     uint8          // the label being painted; 0 erases
	anchor  document.Point // the last point of a stroke, or the first corner of a box
	outline []document.Point

	oldBox, box image.Rectangle

	polygons outline.Polygons // as they were before a handle was taken; nil for any other drag
	handle   outline.Handle
}

// BeginAtHandle starts to drag a point of an outline. The second button deletes it.
func BeginAtHandle(surface Surface, polygons outline.Polygons, handle outline.Handle, secondButton bool) *Drag {
	if secondButton {
		surface.Reshape(polygons.Without(handle))
		surface.EndStroke()
		return nil
	}
	return &Drag{surface: surface, polygons: polygons, handle: handle}
}

// Begin starts a drag on a document. The second button marks background.
func (t *Tools) Begin(surface Surface, marks document.Marks, at document.Point, secondButton bool) *Drag {
	d := &Drag{surface: surface, tools: t, tool: t.Tool, ink: t.Label, anchor: at, oldBox: marks.Box, box: marks.Box}
	switch {
	case t.Tool == Eraser:
		d.ink = 0
	case secondButton && t.Tool == Box:
		d.ink = document.Background
		d.tool = Brush
	case secondButton:
		d.ink = document.Background
	}
	d.MoveTo(at)
	return d
}

// MoveTo continues the drag.
func (d *Drag) MoveTo(to document.Point) {
	if d.polygons != nil {
		d.surface.Reshape(d.polygons.Moved(d.handle, to))
		return
	}
	switch d.tool {
	case Pick:
	case Knife:
		d.outline = []document.Point{d.anchor, to}
	case Box:
		d.stretchBox(to)
	case Lasso:
		d.outline = append(d.outline, to)
	case Pencil:
		d.paint(pixelCentre(d.anchor), pixelCentre(to), 1)
	default:
		d.paint(d.anchor, to, d.tools.diameter)
	}
}

// JumpTo continues a stroke from another point, without joining the two.
func (d *Drag) JumpTo(at document.Point) {
	if d.tool != Box && d.tool != Knife {
		d.anchor = at
	}
}

func (d *Drag) paint(from, to document.Point, diameter float64) {
	d.anchor = to
	d.surface.Paint(from, to, diameter, d.ink)
}

func pixelCentre(p document.Point) document.Point {
	return document.Point{X: math.Floor(p.X) + 0.5, Y: math.Floor(p.Y) + 0.5}
}

func (d *Drag) stretchBox(to document.Point) {
	const leastSide = 3 // a click is not a box
	round := func(v float64) int { return int(math.Round(v)) }
	d.box = image.Rect(round(d.anchor.X), round(d.anchor.Y), round(to.X), round(to.Y))
	if min(d.box.Dx(), d.box.Dy()) < leastSide {
		d.box = d.oldBox
	}
	d.surface.StretchBox(d.box)
}

// Outline is the lasso so far. Its points never change, so it can be shared.
func (d *Drag) Outline() []document.Point { return d.outline }

// End makes the drag one undo step.
func (d *Drag) End() {
	if d.tool == Lasso {
		d.surface.Fill(d.outline, d.ink)
	}
	if d.tool == Knife {
		d.surface.Sew(seamOf(d.outline[0], d.outline[1]))
	}
	if d.box != d.oldBox {
		d.tools.Tool = Brush
		d.surface.Say("Now paint where it is wrong: left drag adds, right drag removes.")
	}
	d.surface.EndStroke()
	if d.tool == Pick {
		d.surface.PickAt(d.anchor)
	}
}

// seamOf takes a very short line for a click.
func seamOf(from, to document.Point) document.Seam {
	const shortestCut = 3
	if math.Hypot(to.X-from.X, to.Y-from.Y) < shortestCut {
		to = from
	}
	pixel := func(p document.Point) image.Point { return image.Pt(int(math.Floor(p.X)), int(math.Floor(p.Y))) }
	return document.Seam{From: pixel(from), To: pixel(to)}
}
