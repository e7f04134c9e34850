package view

import (
	"image"
	"image/color"
	"image/draw"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost"
)

// Levels are the stored values shown as black and white; the zero value is automatic.
type Levels struct{ Low, High float32 }

// A Style says how a document is shown.
type Style struct {
	Cutout      bool
	Backdrop    document.Colour // behind the cut-out; the zero value is a checkerboard
	Opacity     float64         // of the tint, from 0 to 1
	OutlineOnly bool
	Peek        bool // the bare photo
	Levels      Levels
	Surround    document.Colour // beside the image
	Line        int             // width of an outline, in screen pixels
}

// A Scene is everything that one picture shows.
type Scene struct {
	document.State
	Frame    *session.Frame // may be nil, or of an earlier state
	Viewport Viewport
	Style    Style
}

// A Renderer draws scenes, and keeps what the next one is likely to share. It
// belongs to one goroutine. The zero value is ready.
type Renderer struct {
	photo     photo
	base      *image.RGBA
	baseFor   baseKey
	scribbles *document.Scribbles
	runs      []cost.Run
	labels    []uint8
}

type baseKey struct {
	source   *document.Source
	viewport Viewport
	levels   Levels
	surround document.Colour
}

const dark pixel = 0xff101010

// Draw returns the scene at the viewport's size, in dst's memory if that fits.
func (r *Renderer) Draw(dst *image.RGBA, s Scene) *image.RGBA {
	screen := image.Rectangle{Max: s.Viewport.Size}
	if dst == nil || dst.Rect != screen {
		dst = image.NewRGBA(screen)
	}
	area := s.Viewport.toScreen(s.Source.Display.Rect).Intersect(screen)
	if key := (baseKey{s.Source, s.Viewport, s.Style.Levels, s.Style.Surround}); key != r.baseFor {
		if r.baseFor = key; r.base == nil || r.base.Rect != screen {
			r.base = image.NewRGBA(screen)
		}
		draw.Draw(r.base, screen, image.NewUniform(color.NRGBA(s.Style.Surround)), image.Point{}, draw.Src)
		r.photo.adopt(s.Source, s.Style.Levels)
		r.photo.draw(r.base, area, s.Viewport)
	}
	copy(dst.Pix, r.base.Pix)
	if s.Style.Peek || area.Empty() {
		return dst
	}
	if f := s.Frame; f != nil && f.Source == s.Source && f.Map != nil {
		if f.Picture != nil {
			drawLayer(dst, area, s)
		}
		if f.Layer == session.NoLayer || f.Layer == session.Doubt {
			r.drawLabels(dst, area, s)
		}
	}
	r.drawMarks(dst, area, s)
	return dst
}

func drawLayer(dst *image.RGBA, area image.Rectangle, s Scene) {
	picture := s.Frame.Picture
	columns, rows := s.Viewport.nearest(area, s.Source.Display.Rect.Max, picture.Rect.Max)
	for y, row := range rows {
		in, out := picture.Pix[row*picture.Stride:], dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):]
		for x, column := range columns {
			store(out, x, over(load(out, x), load(in, column)))
		}
	}
}

// drawLabels tints each label and outlines it, in its colour within and dark
// without, so that the boundary shows on any photo.
func (r *Renderer) drawLabels(dst *image.RGBA, area image.Rectangle, s Scene) {
	f, width, height, line := s.Frame, area.Dx(), area.Dy(), max(s.Style.Line, 1)
	columns, rows := s.Viewport.nearest(area, s.Source.Display.Rect.Max, image.Pt(f.Width, f.Height))
	r.labels = slices.Grow(r.labels[:0], width*height)[:width*height]
	for y, row := range rows {
		in, out := f.Map[row*f.Width:], r.labels[y*width:][:width]
		for x, column := range columns {
			out[x] = in[column]
		}
	}
	var tints [256]pixel
	for _, id := range f.IDs {
		if label := s.Labels.Get(id); !label.Hidden && (id != document.Background || s.Settings.Phases > 2) && (!s.Style.Cutout || segment.IsObject(id, f.IDs)) {
			tints[id] = pack(label.Colour)
		}
	}
	opacity := uint32(256 * s.Style.Opacity)
	if s.Style.OutlineOnly || f.Layer == session.Doubt {
		opacity = 0
	}
	parallel.Rows(height, 0, func(from, to int) {
		for y := from; y < to; y++ {
			here, out := r.labels[y*width:][:width], dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):]
			if s.Style.Cutout {
				cutAway(out, here, &tints, s.Style.Backdrop, y)
				continue
			}
			above, below := r.labels[max(y-line, 0)*width:][:width], r.labels[min(y+line, height-1)*width:][:width]
			for x, id := range here {
				left, right := here[max(x-line, 0)], here[min(x+line, width-1)]
				switch even := (left^id)|(right^id)|(above[x]^id)|(below[x]^id) == 0; {
				case tints[id] != 0 && even:
					store(out, x, mix(load(out, x), tints[id], opacity))
				case tints[id] != 0:
					store(out, x, mix(tints[id], 0xffffffff, 110))
				case !even && tints[left]|tints[right]|tints[above[x]]|tints[below[x]] != 0:
					store(out, x, mix(load(out, x), dark, 200))
				}
			}
		}
	})
}

func cutAway(out, labels []uint8, kept *[256]pixel, backdrop document.Colour, y int) {
	for x, id := range labels {
		if kept[id] == 0 && backdrop.A == 0 {
			store(out, x, checker(x, y))
		} else if kept[id] == 0 {
			store(out, x, pack(backdrop))
		}
	}
}

// drawMarks draws the box, and every stroke at least a pixel wide with a dark rim.
func (r *Renderer) drawMarks(dst *image.RGBA, area image.Rectangle, s Scene) {
	if r.scribbles != s.Scribbles {
		r.scribbles, r.runs = s.Scribbles, s.Scribbles.Runs()
	}
	fill := func(part image.Rectangle, c pixel) {
		part = part.Intersect(area)
		for y := part.Min.Y; y < part.Max.Y; y++ {
			for x := range part.Dx() {
				store(dst.Pix[dst.PixOffset(part.Min.X, y):], x, c)
			}
		}
	}
	var colours [256]pixel
	for _, label := range s.Labels {
		if !label.Hidden && !s.Style.Cutout {
			colours[label.ID] = pack(label.Colour)
		}
	}
	for _, rim := range []bool{true, false} {
		for _, run := range r.runs {
			part := s.Viewport.toScreen(image.Rect(run.From, run.Y, run.To, run.Y+1))
			part.Max = image.Pt(max(part.Max.X, part.Min.X+1), max(part.Max.Y, part.Min.Y+1))
			if c := colours[run.Label]; c != 0 && rim {
				fill(part.Inset(-1), dark)
			} else if c != 0 {
				fill(part, c)
			}
		}
	}
	if box := s.Viewport.toScreen(s.Box); !s.Box.Empty() && !s.Style.Cutout {
		for k, c := range []pixel{dark, 0xffffffff, 0xffffffff, dark} {
			b := box.Inset(k - 1)
			fill(image.Rect(b.Min.X, b.Min.Y, b.Max.X, b.Min.Y+1), c)
			fill(image.Rect(b.Min.X, b.Max.Y-1, b.Max.X, b.Max.Y), c)
			fill(image.Rect(b.Min.X, b.Min.Y, b.Min.X+1, b.Max.Y), c)
			fill(image.Rect(b.Max.X-1, b.Min.Y, b.Max.X, b.Max.Y), c)
		}
	}
}

// Thumbnail draws a whole image to fit the given size.
func Thumbnail(source *document.Source, size image.Point) *image.RGBA {
	v, dst := Fit(size, source.Display.Rect.Max), image.NewRGBA(image.Rectangle{Max: size})
	var p photo
	p.adopt(source, Levels{})
	p.draw(dst, v.toScreen(source.Display.Rect).Intersect(dst.Rect), v)
	return dst
}
