package view

import (
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/outline"
	"scribblecut/internal/ndimage"
)

const (
	dark  pixel = 0xff101010
	light pixel = 0xffffffff
)

func fill(dst *image.RGBA, part image.Rectangle, c pixel) {
	part = part.Intersect(dst.Rect)
	for y := part.Min.Y; y < part.Max.Y; y++ {
		row := dst.Pix[dst.PixOffset(part.Min.X, y):]
		for x := range part.Dx() {
			store(row, x, c)
		}
	}
}

// A strokeLayer keeps the strokes as they lie on the screen.
type strokeLayer struct {
	scribbles *document.Scribbles
	runs      []ndimage.LabelRun
	viewport  Viewport
	patches   []patch
}

// A patch is a rectangle of the screen that has one label.
type patch struct {
	image.Rectangle
	label uint8
}

func (l *strokeLayer) update(s Scene) {
	if l.scribbles == s.Scribbles && l.viewport == s.Viewport {
		return
	}
	if l.scribbles != s.Scribbles {
		l.runs = s.Scribbles.Runs()
	}
	l.scribbles, l.viewport, l.patches = s.Scribbles, s.Viewport, l.patches[:0]
	for _, run := range l.runs {
		part := s.Viewport.toScreen(image.Rect(run.From, run.Y, run.To, run.Y+1))
		part.Max = image.Pt(max(part.Max.X, part.Min.X+1), max(part.Max.Y, part.Min.Y+1))
		l.add(patch{part, run.Label})
	}
}

// add joins a patch to one on the same screen row if it can. Zoomed out, many rows of the image share one.
func (l *strokeLayer) add(p patch) {
	const lookBack = 16
	for k := len(l.patches) - 1; k >= max(len(l.patches)-lookBack, 0); k-- {
		other := &l.patches[k]
		if other.Min.Y != p.Min.Y || other.Max.Y != p.Max.Y {
			break
		}
		if other.label == p.label && other.Overlaps(p.Rectangle) {
			other.Rectangle = other.Union(p.Rectangle)
			return
		}
	}
	l.patches = append(l.patches, p)
}

// draw draws every stroke at least a pixel wide, with a dark rim.
func (l *strokeLayer) draw(dst *image.RGBA, area image.Rectangle, s Scene) {
	l.update(s)
	var colours [256]pixel
	for _, label := range s.Labels {
		if !label.Hidden {
			colours[label.ID] = pack(label.Colour)
		}
	}
	for _, p := range l.patches {
		if colours[p.label] != 0 {
			fill(dst, p.Inset(-1).Intersect(area), dark)
		}
	}
	for _, p := range l.patches {
		if colours[p.label] != 0 {
			fill(dst, p.Intersect(area), colours[p.label])
		}
	}
}

func drawBox(dst *image.RGBA, area image.Rectangle, s Scene) {
	if !s.Box.Empty() {
		drawFrame(dst, area, s.Viewport.toScreen(s.Box))
	}
}

func drawFrame(dst *image.RGBA, area, around image.Rectangle) {
	for k, c := range []pixel{dark, light, light, dark} {
		b := around.Inset(k - 1)
		fill(dst, image.Rect(b.Min.X, b.Min.Y, b.Max.X, b.Min.Y+1).Intersect(area), c)
		fill(dst, image.Rect(b.Min.X, b.Max.Y-1, b.Max.X, b.Max.Y).Intersect(area), c)
		fill(dst, image.Rect(b.Min.X, b.Min.Y, b.Min.X+1, b.Max.Y).Intersect(area), c)
		fill(dst, image.Rect(b.Max.X-1, b.Min.Y, b.Max.X, b.Max.Y).Intersect(area), c)
	}
}

// drawLasso draws the path so far, and dashes the way back to its start.
func drawLasso(dst *image.RGBA, s Scene) {
	const dash = 8
	line := max(s.Style.Line, 1)
	for _, pen := range []struct {
		radius int
		ink    pixel
	}{{line + 1, dark}, {line, light}} {
		for k, from := range s.Lasso {
			closing := k == len(s.Lasso)-1
			s.Viewport.trace(from, s.Lasso[(k+1)%len(s.Lasso)], func(at image.Point, step int) {
				if !closing || step/(dash*line)%2 == 0 {
					fill(dst, image.Rectangle{Min: at, Max: at}.Inset(-pen.radius), pen.ink)
				}
			})
		}
	}
}

// trace visits the screen pixels on the line between two image positions.
func (v Viewport) trace(from, to document.Point, visit func(at image.Point, step int)) {
	x, y := (from.X-v.Origin.X)*v.Zoom, (from.Y-v.Origin.Y)*v.Zoom
	dx, dy := (to.X-from.X)*v.Zoom, (to.Y-from.Y)*v.Zoom
	steps := max(math.Abs(dx), math.Abs(dy), 1)
	const mostSteps = 1 << 16 // an imported point may lie anywhere
	steps = min(steps, mostSteps)
	for step := range int(steps) + 1 {
		share := float64(step) / steps
		visit(image.Pt(int(x+dx*share), int(y+dy*share)), step)
	}
}

// drawHandles draws the picked object's polygons, with a square on each point and a smaller one where a point can be added.
func drawHandles(dst *image.RGBA, s Scene) {
	line, polygons := max(s.Style.Line, 1), outline.Editable(s.State)
	square := func(at image.Point, radius int, ink pixel) {
		fill(dst, image.Rectangle{Min: at, Max: at}.Inset(-radius), ink)
	}
	for _, points := range polygons {
		for k, a := range points {
			b := points[(k+1)%len(points)]
			s.Viewport.trace(document.Point{X: a[0], Y: a[1]}, document.Point{X: b[0], Y: b[1]}, func(at image.Point, _ int) {
				fill(dst, image.Rectangle{Min: at, Max: at.Add(image.Pt(line, line))}, light)
			})
		}
	}
	for _, h := range polygons.Handles(s.Viewport.Zoom / float64(line)) {
		radius := 3 * line
		if h.Middle {
			radius = line
		}
		s.Viewport.trace(h.At, h.At, func(at image.Point, _ int) {
			square(at, radius+line, dark)
			square(at, radius, light)
		})
	}
}
