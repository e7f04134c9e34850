package view

import (
	"image"
	"math"

	"scribblecut/app/document"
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

// drawStrokes draws every stroke at least a pixel wide, with a dark rim.
func (r *Renderer) drawStrokes(dst *image.RGBA, area image.Rectangle, s Scene) {
	if r.scribbles != s.Scribbles {
		r.scribbles = s.Scribbles
		r.runs = s.Scribbles.Runs()
	}
	var colours [256]pixel
	for _, label := range s.Labels {
		if !label.Hidden {
			colours[label.ID] = pack(label.Colour)
		}
	}

	for _, rim := range []bool{true, false} {
		for _, run := range r.runs {
			part := s.Viewport.toScreen(image.Rect(run.From, run.Y, run.To, run.Y+1))
			part.Max = image.Pt(max(part.Max.X, part.Min.X+1), max(part.Max.Y, part.Min.Y+1))
			c := colours[run.Label]
			switch {
			case c == 0:
			case rim:
				fill(dst, part.Inset(-1).Intersect(area), dark)
			default:
				fill(dst, part.Intersect(area), c)
			}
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
	for step := range int(steps) + 1 {
		share := float64(step) / steps
		visit(image.Pt(int(x+dx*share), int(y+dy*share)), step)
	}
}
