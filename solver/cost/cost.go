// Package cost builds a solver.Problem from an image and a user's marks.
//
// A [Model] gives costs from strokes, a box or a [Prior], and [Phases] from mean colours
// alone. Both return [Maps], which fill a problem at the image's size or at a
// small preview size. None of them is safe for concurrent use.
package cost

import (
	"fmt"
	"image"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
	"scribblecut/solver"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// An Image is a source of pixels.
type Image struct {
	Width, Height int
	Channels      int // 1, or 3 for sRGB
	// Row fills dst with row y, in [0, 1] with the channels interleaved.
	// It is called from several goroutines.
	Row func(y int, dst []float32)
}

// A Run marks the pixels From to To−1 of row Y with a label.
type Run struct {
	Y, From, To int
	Label       uint8
}

// Marks are what the user has said about an image. Labels count from 0.
type Marks struct {
	Labels     int
	Background int             // the label of the background, or −1
	Runs       []Run           // where they overlap, the later one holds
	Box        image.Rectangle // if not empty, everything outside is background
}

func (m Marks) validate(size image.Rectangle) error {
	if m.Labels < 2 || m.Labels > solver.MaxLabels || m.Background >= m.Labels || !m.Box.Empty() && m.Background < 0 {
		return fmt.Errorf("marks need 2 to %d labels, and for a box one of them as background", solver.MaxLabels)
	}
	for _, r := range m.Runs {
		if int(r.Label) >= m.Labels || r.From >= r.To || !image.Rect(r.From, r.Y, r.To, r.Y+1).In(size) {
			return fmt.Errorf("the run %+v is outside the image or its labels", r)
		}
	}
	return nil
}

// A level is the image at one size, with what has been derived from it there.
type level struct {
	Image
	edges   float64 // the setting that weights was made for
	weights []float32
	bins    []uint16
}

func (l *level) bounds() image.Rectangle { return image.Rect(0, 0, l.Width, l.Height) }

// shrink returns the smallest rectangle of l that covers r, a rectangle of from.
func (l *level) shrink(r image.Rectangle, from *level) image.Rectangle {
	r = r.Intersect(from.bounds())
	return image.Rect(r.Min.X*l.Width/from.Width, r.Min.Y*l.Height/from.Height,
		(r.Max.X*l.Width+from.Width-1)/from.Width, (r.Max.Y*l.Height+from.Height-1)/from.Height)
}

// levels is an image at its own size and at the working size.
type levels struct {
	full, working *level
	small         raster.Grid
	threads       int
}

func newLevels(picture Image, threads int) levels {
	small := regions.Shrink(picture.Width, picture.Height, picture.Channels, picture.Row, threads)
	working := Image{small.Width, small.Height, small.Channels, func(y int, dst []float32) { copy(dst, small.Row(y)) }}
	return levels{&level{Image: picture}, &level{Image: working}, small, threads}
}

// A painter writes row y of each label's costs, with any offset per pixel.
type painter func(y int, rows [][]float32)

// Maps are the costs and weights for one set of marks.
type Maps struct {
	levels
	marks   Marks
	weights func(*level) []float32
	painter func(*level) func() painter // each goroutine makes a painter of its own
}

// Fill sets p to the problem at the image's size, reusing the memory of its
// costs; its weights are shared and must not be changed. Marked pixels keep
// their label for this solver.Params.Alpha or any smaller one.
func (m *Maps) Fill(p *solver.Problem, alpha float64) { m.fill(p, m.full, alpha) }

// Preview is Fill at about 0.1 megapixels, with nearly the same minimiser.
func (m *Maps) Preview(p *solver.Problem, alpha float64) { m.fill(p, m.working, alpha) }

func (m *Maps) fill(p *solver.Problem, at *level, alpha float64) {
	labels, pixels := m.marks.Labels, at.Width*at.Height
	*p = solver.Problem{
		Width: at.Width, Height: at.Height, Labels: labels, Costs: plane.Resize(p.Costs, labels*pixels), Weights: m.weights(at),
	}
	newPainter := m.painter(at)
	parallel.Rows(at.Height, m.threads, func(from, to int) {
		paint, rows, least := newPainter(), make([][]float32, labels), make([]float32, at.Width)
		for y := from; y < to; y++ {
			for l := range rows {
				rows[l] = p.Costs[l*pixels+y*at.Width:][:at.Width]
			}
			paint(y, rows)
			vector.SubtractLeast(rows, least) // it would swell the energy, and so loosen the relative gap
		}
	})
	m.pinMarks(p, at, alpha)
}

func (m *Maps) pinMarks(p *solver.Problem, at *level, alpha float64) {
	// A pixel can save at most (2+√2)·α of boundary, and twice that under Potts.
	price := float32(3.5 * alpha)
	if p.Labels > 2 {
		price *= 2
	}
	pin := func(area image.Rectangle, label int) {
		for l := range p.Labels {
			cost := price
			if l == label {
				cost = 0
			}
			for y := area.Min.Y; y < area.Max.Y; y++ {
				vector.Fill(p.Costs[(l*p.Height+y)*p.Width:][area.Min.X:area.Max.X], cost)
			}
		}
	}
	box := at.shrink(m.marks.Box, m.full)
	if !box.Empty() {
		for _, outside := range []image.Rectangle{
			image.Rect(0, 0, p.Width, box.Min.Y), image.Rect(0, box.Max.Y, p.Width, p.Height),
			image.Rect(0, box.Min.Y, box.Min.X, box.Max.Y), image.Rect(box.Max.X, box.Min.Y, p.Width, box.Max.Y),
		} {
			pin(outside, m.marks.Background)
		}
	}
	for _, r := range m.marks.Runs {
		pin(at.shrink(image.Rect(r.From, r.Y, r.To, r.Y+1), m.full), int(r.Label))
	}
}
