package cost

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// At the usual sensitivity: the least weight of each kind of edge, and how fast a coarse one gets there.
const (
	edgeFloor, fineFloor = 0.2, 0.3
	edgeSharpness        = 2
)

// weightsAt returns edge weights in (0, 1]. Edges at the working size say where
// a boundary is cheap; those between the level's own pixels say exactly where.
func (m *Model) weightsAt(at *level, area ndimage.Box, edges float64) []float32 {
	if at.weights.edges == edges && at.weights.area == area {
		return at.weights.values
	}
	at.weights = edgeWeights{edges, area, plane.New(area.Cells())}
	strength, size := 2*edges, area.Size()
	coarse := m.coarseWeights(float32(math.Pow(edgeFloor, strength)), float32(strength)*edgeSharpness)
	floor, sharpness := float32(math.Pow(fineFloor, strength)), 1/(meanSquaredStep(at.Image)+1e-9)
	parallel.Rows(size[1], m.threads, func(from, to int) {
		steps, enlarge := newStepReader(at.Image), m.interpolator(at, ndimage.AtFarSide)
		spans, wide := slices.Repeat([]float32{1 - floor}, size[0]), make([]float32, at.Width)
		for k := from; k < to; k++ {
			y, row := area.Low[1]+k, at.weights.values[k*size[0]:][:size[0]]
			enlarge.Row(wide, coarse.Values, y, 1)
			// floor + (1 − floor)/(1 + sharpness·step)
			fine := steps.row(y)[area.Low[0]:area.High[0]]
			vector.Scale(fine, fine, sharpness, 1)
			vector.Div(fine, spans, fine)
			vector.Scale(fine, fine, 1, floor)
			vector.Mul(row, wide[area.Low[0]:], fine)
		}
	})
	return at.weights.values
}

func (m *Model) coarseWeights(floor, sharpness float32) ndimage.Image {
	gradient := m.picture.Gradient
	const negligible = 12 // a power of e
	var sum float64
	for y := range gradient.Height() {
		sum += float64(vector.Dot(gradient.Row(y), gradient.Row(y)))
	}
	sharpness /= float32(sum/float64(len(gradient.Values))) + 1e-6
	curve := make([]float32, 512)
	for k := range curve {
		curve[k] = floor + (1-floor)*raster.Decay(negligible*float32(k)/float32(len(curve)-2))
	}
	weights := ndimage.New(ndimage.Flat(gradient.Width(), gradient.Height()))
	parallel.Rows(weights.Height(), m.threads, func(from, to int) {
		for y := from; y < to; y++ {
			row := weights.Row(y)
			vector.Mul(row, gradient.Row(y), gradient.Row(y))
			vector.Scale(row, row, sharpness/negligible, 0)
			vector.Lookup(row, row, curve)
		}
	})
	return weights
}

// A stepReader gives the squared length of the forward difference, row by row.
type stepReader struct {
	Image
	here, below    []float32
	squares, parts []float32 // of each channel: interleaved, and one after the other
	next           int       // the row that below holds
}

func newStepReader(picture Image) *stepReader {
	n := picture.Width * picture.Channels
	return &stepReader{picture, make([]float32, n), make([]float32, n), make([]float32, n), make([]float32, n), -1}
}

func (r *stepReader) row(y int) []float32 {
	r.here, r.below = r.below, r.here
	if r.next != y {
		r.Row(y, r.here)
	}
	r.next = min(y+1, r.Height-1)
	r.Row(r.next, r.below)
	clear(r.squares)
	vector.AddSquaredDistance(r.squares[:len(r.here)-r.Channels], r.here, r.here[r.Channels:])
	vector.AddSquaredDistance(r.squares, r.here, r.below)
	if r.Channels == 1 {
		return r.squares
	}
	parts := [][]float32{r.parts[:r.Width], r.parts[r.Width:], r.parts[2*r.Width:]}
	vector.Deinterleave(parts[0], parts[1], parts[2], r.squares)
	vector.Combine(parts[0], parts, []float32{1, 1, 1}, 0, 0)
	return parts[0]
}

func meanSquaredStep(picture Image) float32 {
	const sampledRows = 48
	reader, sum, count := newStepReader(picture), 0.0, 0.0
	for y := 0; y < picture.Height; y += 1 + picture.Height/sampledRows {
		sum += float64(vector.Sum(reader.row(y)))
		count += float64(picture.Width)
	}
	return float32(sum / count)
}
