// Package tiled describes a problem whose costs are made on demand. It stands between
// package cost, which makes such problems, and package solver, which reads only what it needs of them.
package tiled

import (
	"slices"

	"scribblecut/internal/ndimage"
)

// Width is that of a tile.
const Width = 16

// A Bound says that one label is the cheapest at every pixel of a tile, and by at least how much. With no margin it says nothing.
type Bound struct {
	Margin float32
	Label  uint8
}

// Proves reports whether the bound says anything.
func (b Bound) Proves() bool { return b.Margin > 0 }

// Agrees reports whether two bounds prove the same label.
func (b Bound) Agrees(other Bound) bool {
	return b.Proves() && other.Proves() && b.Label == other.Label
}

// A Shape is a problem's sizes, as in a solver.Volume.
type Shape struct {
	Width, Height, Depth, Labels int
	Spacing                      [3]float64
}

// A Problem is costs and edge weights. Neither it nor its values ever change.
type Problem struct {
	Shape
	Costs Costs

	// Weights are 1 everywhere if this is nil. Problems with the same pointer have the same weights.
	Weights *Weights
}

// Costs are each label's at every pixel.
type Costs interface {
	// Reader returns one for one goroutine.
	Reader() CostReader

	// ChangedSince lists areas outside which the costs are those of an earlier problem of the same shape, if that is known.
	ChangedSince(earlier Costs) (areas []ndimage.Box, known bool)
}

// A CostReader gives the costs of any part of a problem.
type CostReader interface {
	// Read returns each label's costs along a run. They hold until the next call, and must not be changed.
	Read(ndimage.Run) [][]float32

	// Bound writes what is cheaply known of the tiles across an area, which is as wide as the grid.
	// Where it proves a label, that label costs 0.
	Bound(area ndimage.Box, bounds []Bound)
}

// Weights are the edge weights of some problems.
type Weights struct {
	// Reader returns one for one goroutine.
	Reader func() WeightReader
}

// A WeightReader returns the weights along a run. They hold until the next call, and must not be changed.
type WeightReader func(ndimage.Run) []float32

// WeightReader returns one for one goroutine, whether or not the problem has weights.
func (p *Problem) WeightReader() WeightReader {
	if p.Weights != nil {
		return p.Weights.Reader()
	}
	ones := slices.Repeat([]float32{1}, p.Width)
	return func(run ndimage.Run) []float32 { return ones[run.From:run.To] }
}
