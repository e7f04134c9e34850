package cost

import (
	"scribblecut/internal/ndimage"
	"scribblecut/internal/nn"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
)

// Tiled returns the problem of FillVolume at full size for [solver.Solver.SetTiled], which then makes only the costs that
// it needs. It returns nil if the source can only make all of them at once, as a Classifier and Phases do.
func (m *Maps) Tiled(alpha float64) *tiled.Problem {
	if m.onDemand == nil {
		return nil
	}
	grid := m.picture.grid()
	shape := tiled.Shape{Width: grid.Width(), Height: grid.Height(), Labels: m.marks.Labels}
	if m.picture.Depth > 1 {
		shape.Depth, shape.Spacing = grid.Size[2], grid.Spacing
	}
	sum, weights := m.onDemand()
	return &tiled.Problem{Shape: shape, Costs: &tiledCosts{m.origin, sum, m.pinsOn(grid, alpha), shape.Labels}, Weights: weights}
}

// An origin stands for one analysed image. Costs from different ones have nothing in common.
type origin struct{ _ byte }

type tiledCosts struct {
	origin *origin
	sum    costSum
	pins   *pins
	labels int
}

// Reader implements tiled.Costs.
func (c *tiledCosts) Reader() tiled.CostReader {
	buffers := nn.Rows(c.labels+1, c.sum.grid.Width())
	return &tiledReader{c.sum.reader(), c.pins, buffers[1:], buffers[0]}
}

// ChangedSince implements tiled.Costs.
func (c *tiledCosts) ChangedSince(earlier tiled.Costs) (areas []ndimage.Box, known bool) {
	before, ok := earlier.(*tiledCosts)
	if !ok || before.origin != c.origin {
		return nil, false
	}
	ofSum, sumIsKnown := c.sum.changedSince(before.sum)
	ofPins, pinsAreKnown := c.pins.changedSince(before.pins)
	return append(ofSum, ofPins...), sumIsKnown && pinsAreKnown
}

type tiledReader struct {
	sum   *sumReader
	pins  *pins
	rows  [][]float32
	least []float32
}

// Read implements tiled.CostReader.
func (r *tiledReader) Read(run ndimage.Run) [][]float32 {
	for label, row := range r.rows {
		r.rows[label] = row[:run.To-run.From]
	}
	r.sum.paint(run, r.rows)
	vector.SubtractLeast(r.rows, r.least[:run.To-run.From])
	r.pins.paint(run, r.rows)
	return r.rows
}

// Bound implements tiled.CostReader.
func (r *tiledReader) Bound(strip ndimage.Box, bounds []tiled.Bound) {
	r.sum.bound(strip, len(r.rows), bounds)
	r.pins.bound(strip, bounds)
}
