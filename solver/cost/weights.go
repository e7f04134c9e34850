package cost

import (
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/solver/cost/internal/raster"
)

// At the usual sensitivity: the least weight of each kind of edge, and how fast a coarse one gets there.
const (
	edgeFloor, fineFloor = 0.2, 0.3
	edgeSharpness        = 2
)

// weightsAt returns edge weights in (0, 1]. Edges at the working size say where
// a boundary is cheap; those between the level's own pixels say exactly where.
func (m *Model) weightsAt(at *level, edges float64) []float32 {
	if at.weights != nil && at.edges == edges {
		return at.weights
	}
	at.weights, at.edges = plane.New(at.Width*at.Height), edges
	strength := 2 * edges
	coarse := m.coarseWeights(float32(math.Pow(edgeFloor, strength)), float32(strength)*edgeSharpness).Enlarger(at.Width, at.Height, 1)
	floor, sharpness := float32(math.Pow(fineFloor, strength)), 1/(meanSquaredStep(at.Image)+1e-9)
	parallel.Rows(at.Height, m.threads, func(from, to int) {
		steps, scratch := newStepReader(at.Image), make([]float32, m.working.Width+1)
		for y := from; y < to; y++ {
			row := at.weights[y*at.Width:][:at.Width]
			coarse.Row(y, 1, row, scratch)
			for x, step := range steps.row(y) {
				row[x] *= floor + (1-floor)/(1+sharpness*step)
			}
		}
	})
	return at.weights
}

func (m *Model) coarseWeights(floor, sharpness float32) raster.Grid {
	gradient := m.picture.Gradient
	var sum float64
	for _, g := range gradient.Values {
		sum += float64(g * g)
	}
	sharpness /= float32(sum/float64(len(gradient.Values))) + 1e-6
	weights := raster.NewGrid(gradient.Width, gradient.Height, 1)
	for i, g := range gradient.Values {
		weights.Values[i] = floor + (1-floor)*raster.Decay(sharpness*g*g)
	}
	return weights
}

// A stepReader gives the squared length of the forward difference, row by row.
type stepReader struct {
	Image
	here, below, steps []float32
	next               int // the row that below holds
}

func newStepReader(picture Image) *stepReader {
	n := picture.Width * picture.Channels
	return &stepReader{picture, make([]float32, n), make([]float32, n), make([]float32, picture.Width), -1}
}

func (r *stepReader) row(y int) []float32 {
	r.here, r.below = r.below, r.here
	if r.next != y {
		r.Row(y, r.here)
	}
	r.next = min(y+1, r.Height-1)
	r.Row(r.next, r.below)
	for x := range r.steps {
		right := min(x+1, r.Width-1)
		if r.Channels == 1 {
			dx, dy := r.here[right]-r.here[x], r.below[x]-r.here[x]
			r.steps[x] = dx*dx + dy*dy
		} else {
			own := (*[3]float32)(r.here[3*x:])
			r.steps[x] = raster.Distance2(own, (*[3]float32)(r.here[3*right:])) + raster.Distance2(own, (*[3]float32)(r.below[3*x:]))
		}
	}
	return r.steps
}

func meanSquaredStep(picture Image) float32 {
	const sampledRows = 48
	reader, sum, count := newStepReader(picture), 0.0, 0.0
	for y := 0; y < picture.Height; y += 1 + picture.Height/sampledRows {
		for _, step := range reader.row(y) {
			sum, count = sum+float64(step), count+1
		}
	}
	return float32(sum / count)
}
