package cost

import (
	"context"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
	"scribblecut/solver"
)

// Maps are the costs and weights for one set of marks.
type Maps struct {
	picture Image
	marks   Marks
	threads int

	// render writes the costs, with any offset per pixel, and returns the weights or nil.
	render func(ctx context.Context, costs canvas) []float32

	// onDemand is the same at full size, for any run. Only where it is not nil can render take a part.
	onDemand func() (costSum, *tiled.Weights)
	origin   *origin
}

// A canvas is each label's costs on an area of one of an image's two grids.
type canvas struct {
	ndimage.Grid // of the area
	labels       []ndimage.Image

	whole   ndimage.Grid
	area    ndimage.Box
	preview bool
	threads int
}

// with gives the canvas its memory.
func (c canvas) with(costs []float32) canvas {
	c.Grid, c.labels = ndimage.Grid{Size: c.area.Size(), Spacing: c.whole.Spacing}, nil
	for values := range slices.Chunk(costs, c.Cells()) {
		c.labels = append(c.labels, ndimage.Image{Grid: c.Grid, Values: values})
	}
	return c
}

// A painter writes each label's costs along a run. Those that a canvas paints are whole rows.
type painter func(run ndimage.Run, rows [][]float32)

// paint has each goroutine make a painter of its own. It then subtracts each pixel's
// least cost, which would swell the energy and so loosen the relative gap.
func (c canvas) paint(newPainter func() painter) {
	parallel.Rows(c.Rows(), c.threads, func(from, to int) {
		paint, rows, least := newPainter(), make([][]float32, len(c.labels)), make([]float32, c.Width())
		wide := nn.Rows(len(c.labels), c.whole.Width())
		for y := from; y < to; y++ {
			for l, costs := range c.labels {
				rows[l] = costs.Row(y)
			}
			if c.Width() == c.whole.Width() {
				wide = rows
			}
			paint(ndimage.Run{Y: c.area.RowIn(c.whole, y), To: c.whole.Width()}, wide)
			for l := 0; l < len(rows) && c.Width() < c.whole.Width(); l++ {
				copy(rows[l], wide[l][c.area.Low[0]:])
			}
			vector.SubtractLeast(rows, least)
		}
	})
}

// Fill sets p to the problem at the image's size, reusing the memory of its
// costs; its weights are shared and must not be changed. Marked pixels keep
// their label for this solver.Params.Alpha or any smaller one.
func (m *Maps) Fill(p *solver.Problem, alpha float64) { m.fillFlat(p, alpha, false) }

// Preview is Fill at about 0.1 megapixels, with nearly the same minimiser.
func (m *Maps) Preview(p *solver.Problem, alpha float64) { m.fillFlat(p, alpha, true) }

func (m *Maps) fillFlat(p *solver.Problem, alpha float64, preview bool) {
	v := solver.Volume{Problem: *p}
	m.FillVolume(context.Background(), &v, alpha, preview)
	*p = v.Problem
}

// FillVolume is Fill or Preview for an image or a volume. If ctx ends first, the costs are of no use.
func (m *Maps) FillVolume(ctx context.Context, v *solver.Volume, alpha float64, preview bool) {
	grid := m.picture.grid()
	if preview {
		grid = m.picture.previewGrid()
	}
	m.fill(ctx, v, alpha, canvas{whole: grid, area: grid.Bounds(), preview: preview})
}

func (m *Maps) fill(ctx context.Context, v *solver.Volume, alpha float64, c canvas) {
	costs := plane.Resize(v.Costs, m.marks.Labels*c.area.Cells())
	c.threads = m.threads
	c = c.with(costs)
	*v = solver.Volume{Problem: solver.Problem{Width: c.Width(), Height: c.Height(), Labels: m.marks.Labels, Costs: costs}}
	if m.picture.Depth > 1 {
		v.Depth, v.Spacing = c.Size[2], c.Spacing
	}
	v.Weights = m.render(ctx, c)
	c.pin(m.pinsOn(c.whole, alpha))
}

func (c canvas) pin(p *pins) {
	parallel.Rows(c.Rows(), c.threads, func(from, to int) {
		rows := make([][]float32, len(c.labels))
		for y := from; y < to; y++ {
			for l, costs := range c.labels {
				rows[l] = costs.Row(y)
			}
			p.paint(ndimage.Run{Y: c.area.RowIn(c.whole, y), From: c.area.Low[0], To: c.area.High[0]}, rows)
		}
	})
}

// Mixed returns maps whose costs lie a share of the way from m's to another's, for the same image and labels.
// The weights and the marks are m's.
func (m *Maps) Mixed(other *Maps, share float64) *Maps {
	mixed := *m
	mixed.onDemand = nil
	mixed.render = func(ctx context.Context, c canvas) []float32 {
		second := c.with(plane.New(len(c.labels) * c.Cells()))
		other.render(ctx, second)
		weights := m.render(ctx, c)
		c.paint(func() painter {
			return func(run ndimage.Run, rows [][]float32) {
				for l, row := range rows {
					vector.Mix(row, row, second.labels[l].Row(run.Y), float32(1-share), float32(share))
				}
			}
		})
		return weights
	}
	return &mixed
}
