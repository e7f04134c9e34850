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
	return mustNewVolume(t, Volume{Problem: p}, params)
}

func mustNewVolume(t rapid.TB, v Volume, params Params) *Solver {
	t.Helper()
	s, err := NewVolume(v, params)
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

// energyOf evaluates a field in float64, sharing no code with the kernels.
func energyOf(p Problem, alpha float64, field []float32) float64 {
	return volumeEnergy(Volume{Problem: p}, alpha, field)
}

func volumeEnergy(v Volume, alpha float64, field []float32) (energy float64) {
	if v.Labels == 2 {
		alpha /= 2
	}
	l := layoutOf(v.shape())
	sizes, steps := [3]int{l.width, l.height, l.depth}, [3]int{1, l.width, l.width * l.height}
	for k, u := range field {
		i, square := k%l.cells(), 0.0
		for axis, step := range steps {
			if i/step%sizes[axis] < sizes[axis]-1 {
				square += math.Pow((float64(field[k+step])-float64(u))/l.spacing[axis], 2)
			}
		}
		energy += float64(u)*float64(v.Costs[k]) + alpha*float64(v.Weights[i])*math.Sqrt(square)
	}
	return energy
}

func near(a, b, tolerance float64) bool {
	return math.Abs(a-b) <= tolerance*math.Max(math.Abs(b), 1e-3)
}
