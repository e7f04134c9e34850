package tiled

import "scribblecut/internal/ndimage"

// Arrays presents one plane of costs for each label, and one of weights or nil. It does not copy them.
func Arrays(shape Shape, costs, weights []float32) *Problem {
	p := &Problem{Shape: shape, Costs: &arrays{shape, costs}}
	if weights != nil {
		read := func(run ndimage.Run) []float32 { return weights[run.Y*shape.Width:][run.From:run.To] }
		p.Weights = &Weights{func() WeightReader { return read }}
	}
	return p
}

type arrays struct {
	Shape
	costs []float32
}

func (a *arrays) Reader() CostReader { return &arrayReader{a, make([][]float32, a.Labels)} }

func (a *arrays) ChangedSince(earlier Costs) (areas []ndimage.Box, known bool) {
	return nil, earlier == a
}

type arrayReader struct {
	*arrays
	rows [][]float32
}

func (r *arrayReader) Read(run ndimage.Run) [][]float32 {
	cells := len(r.costs) / len(r.rows)
	for label := range r.rows {
		r.rows[label] = r.costs[label*cells+run.Y*r.Width:][run.From:run.To]
	}
	return r.rows
}

// Bound knows nothing, so the solver finds the bounds in one pass over the arrays.
func (*arrayReader) Bound(_ ndimage.Box, bounds []Bound) { clear(bounds) }
