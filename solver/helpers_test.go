package solver

import (
	"math"
	"math/rand/v2"
	"testing"

	"pgregory.net/rapid"

	_ "scribblecut/internal/seeded"
	"scribblecut/solver/internal/kernel"
)

// blobs makes a problem of smooth random regions with noise and random weights.
func blobs(seed uint64, width, height, labels int) Problem {
	rng := rand.New(rand.NewPCG(seed, 1))
	p := Problem{Width: width, Height: height, Labels: labels}
	for range labels {
		fx, fy, px, py := 0.03+0.2*rng.Float64(), 0.03+0.2*rng.Float64(), 6*rng.Float64(), 6*rng.Float64()
		for i := range width * height {
			wave := math.Sin(fx*float64(i%width)+px) * math.Sin(fy*float64(i/width)+py)
			p.Costs = append(p.Costs, float32(0.3*(1+wave)+0.2*rng.Float64()))
		}
	}
	for range width * height {
		p.Weights = append(p.Weights, 0.05+rng.Float32())
	}
	return p
}

func drawProblem(t *rapid.T, side int) Problem {
	size := rapid.OneOf(rapid.IntRange(1, side), rapid.SampledFrom([]int{1, 15, 16, 17, 32, 33}))
	return blobs(rapid.Uint64().Draw(t, "seed"), size.Draw(t, "width"), size.Draw(t, "height"),
		rapid.SampledFrom([]int{2, 2, 3, 5}).Draw(t, "labels"))
}

func drawMethod(t *rapid.T) Method { return rapid.SampledFrom(Methods()).Draw(t, "method") }

func mustNew(t rapid.TB, p Problem, params Params) *Solver {
	t.Helper()
	s, err := New(p, params)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

func eachKernel(t *testing.T, test func(t *testing.T)) {
	for _, set := range kernel.Available() {
		t.Run(set.Name, func(t *testing.T) {
			t.Setenv("SCRIBBLECUT_KERNEL", set.Name)
			test(t)
		})
	}
}

func gradient(u []float64, width int) (gx, gy []float64) {
	gx, gy = make([]float64, len(u)), make([]float64, len(u))
	for i := range u {
		if i%width < width-1 {
			gx[i] = u[i+1] - u[i]
		}
		if i+width < len(u) {
			gy[i] = u[i+width] - u[i]
		}
	}
	return gx, gy
}

func widen(values []float32) []float64 {
	out := make([]float64, len(values))
	for i, v := range values {
		out[i] = float64(v)
	}
	return out
}

// energyOf evaluates a field in float64, sharing no code with the kernels.
func energyOf(p Problem, alpha float64, field []float32) (energy float64) {
	if p.Labels == 2 {
		alpha /= 2
	}
	pixels := p.Width * p.Height
	for label := range p.Labels {
		u := widen(field[label*pixels:][:pixels])
		gx, gy := gradient(u, p.Width)
		for i := range u {
			energy += u[i]*float64(p.Costs[label*pixels+i]) + alpha*float64(p.Weights[i])*math.Hypot(gx[i], gy[i])
		}
	}
	return energy
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*math.Max(math.Abs(b), 1e-3)
}
