package cost

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/raster"
)

// At the usual sensitivity: the least weight of each kind of edge, and how fast a coarse one gets there.
const (
	edgeFloor, fineFloor = 0.2, 0.3
	edgeSharpness        = 2
)

// edgeWeights are kept with the setting that they were made for. So are their values, once an area of them has been asked for.
type edgeWeights struct {
	edges float64
	*tiled.Weights

	area   ndimage.Box
	values []float32
}

// over returns the weights in an area of their grid.
func (w *edgeWeights) over(grid ndimage.Grid, area ndimage.Box, threads int) []float32 {
	if w.area == area || w.Weights == nil {
		return w.values
	}
	width := area.Size()[0]
	w.area, w.values = area, plane.New(area.Cells())
	parallel.Rows(area.Cells()/width, threads, func(from, to int) {
		read := w.Reader()
		for k := from; k < to; k++ {
			copy(w.values[k*width:][:width], read(ndimage.Run{Y: area.RowIn(grid, k), To: grid.Width()})[area.Low[0]:])
		}
	})
	return w.values
}

// weightsAt returns edge weights in (0, 1]. Edges at the working size say where
// a boundary is cheap; those between the level's own pixels say exactly where.
func (m *Model) weightsAt(at *level, edges float64) *edgeWeights {
	if at.weights.Weights != nil && at.weights.edges == edges {
		return &at.weights
	}
	strength, stretcher := 2*edges, m.interpolator(at, ndimage.AtFarSide)
	coarse := m.coarseWeights(float32(math.Pow(edgeFloor, strength)), float32(strength)*edgeSharpness)
	floor, sharpness := float32(math.Pow(fineFloor, strength)), 1/(meanSquaredStep(at.Image)+1e-9)
	spans := slices.Repeat([]float32{1 - floor}, at.Width)
	at.weights = edgeWeights{edges: edges, Weights: &tiled.Weights{Reader: func() tiled.WeightReader {
		steps, enlarge, line := newStepReader(at.Image), stretcher.Clone(), make([]float32, at.Width)
		return func(run ndimage.Run) []float32 {
			enlarge.Run(line, coarse.Values, run, 1)
			// floor + (1 − floor)/(1 + sharpness·step)
			fine := steps.read(run)
			vector.Scale(fine, fine, sharpness, 1)
			vector.Div(fine, spans, fine)
			vector.Scale(fine, fine, 1, floor)
			vector.Mul(fine, fine, line)
			return fine
		}
	}}}
	return &at.weights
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

// A stepReader gives the squared length of the forward difference. It is quickest for one run below the other.
type stepReader struct {
	Image
	readers        [2]func(ndimage.Run) []float32 // by a row's parity, so that the last one's values hold
	below          []float32
	belowRun       ndimage.Run
	squares, parts []float32 // of each channel: interleaved, and one after the other
}

func newStepReader(picture Image) *stepReader {
	n, source := picture.Width*picture.Channels, picture.source()
	readers := [2]func(ndimage.Run) []float32{source.RunReader(), source.RunReader()}
	return &stepReader{Image: picture, readers: readers, squares: make([]float32, n), parts: make([]float32, n)}
}

func (r *stepReader) read(run ndimage.Run) []float32 {
	const vectorLanes = 8 // one more pixel is needed, but so many are quicker to read
	n, wider := run.To-run.From, ndimage.Run{Y: run.Y, From: run.From, To: min(run.To+vectorLanes, r.Width)}
	here := r.below
	if r.belowRun != wider {
		here = r.readers[run.Y%2](wider)
	}
	wider.Y = min(run.Y+1, r.Height-1)
	r.below, r.belowRun = r.readers[wider.Y%2](wider), wider

	squares := r.squares[:n*r.Channels]
	clear(squares)
	vector.AddSquaredDistance(squares[:min(len(squares), len(here)-r.Channels)], here, here[r.Channels:])
	vector.AddSquaredDistance(squares, here, r.below)
	if r.Channels == 1 {
		return squares
	}
	parts := [][]float32{r.parts[:n], r.parts[r.Width:], r.parts[2*r.Width:]}
	vector.Deinterleave(parts[0], parts[1], parts[2], squares)
	vector.Combine(parts[0], parts, []float32{1, 1, 1}, 0, 0)
	return parts[0]
}

func meanSquaredStep(picture Image) float32 {
	const sampledRows = 48
	reader, sum, count := newStepReader(picture), 0.0, 0.0
	for y := 0; y < picture.Height; y += 1 + picture.Height/sampledRows {
		sum += float64(vector.Sum(reader.read(ndimage.Run{Y: y, To: picture.Width})))
		count += float64(picture.Width)
	}
	return float32(sum / count)
}
