package nn

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/internal/vector"
)

// ring is a problem that no linear model can solve.
func ring(count int) *Classification {
	rng, c := rand.New(rand.NewPCG(1, 1)), new(Classification)
	for range count {
		x, y := 2*rng.Float32()-1, 2*rng.Float32()-1
		c.Examples = append(c.Examples, Example{Features: []float32{x, y}, Target: x*x+y*y < 0.5, Weight: 1})
	}
	return c
}

func TestTrainingLearnsACircleAndRepeats(t *testing.T) {
	plan, problem := Plan{Inputs: 2, Units: []int{12, 6, 1}, Steps: 1500}, ring(1000)
	m, wrong := plan.Train(problem), 0
	planes, all := Rows(2, 1000), make([]float32, 1000)
	for i, e := range problem.Examples {
		planes[0][i], planes[1][i] = e.Features[0], e.Features[1]
	}
	m.PredictAll(all, planes, 0)
	for i, e := range problem.Examples {
		if math.Abs(float64(all[i]-m.Predict(e.Features))) > 1e-3 {
			t.Fatalf("example %d gets %v in a row, and %v alone", i, all[i], m.Predict(e.Features))
		}
		if (all[i] > 0) != e.Target {
			wrong++
		}
	}
	if wrong > 30 || !slices.Equal(m[0][0], plan.Train(problem)[0][0]) {
		t.Errorf("%d examples are wrong, or a second run gives other weights", wrong)
	}
}

func TestBackpropagationAgreesWithFiniteDifferences(t *testing.T) {
	plan, problem := Plan{Inputs: 2, Units: []int{5, 4, 1}, Steps: 1}, ring(100)
	m, gradient, features := plan.Train(problem), plan.zeros(), Rows(2, Batch)
	problem.Draw(features, rand.New(rand.NewPCG(2, 2)))
	a := m.NewActivations(Batch)
	loss := func() float32 { // half the mean square, whose derivative is the output
		out := m.Forward(features, Batch, a)[0]
		return vector.Dot(out, out) / 2 / Batch
	}
	loss()
	m.backward(gradient, features, a, m.NewActivations(Batch))

	const step = 1e-3
	for k, layer := range m {
		for n, unit := range layer {
			for i := range unit[1:] { // a bias of 0 is at the kink, for an example whose inputs are all off
				unit[i] += step
				above := loss()
				unit[i] -= 2 * step
				want := (above - loss()) / (2 * step)
				unit[i] += step
				if math.Abs(float64(gradient[k][n][i]-want)) > 2e-3 {
					t.Errorf("layer %d, unit %d, weight %d: %v, want %v", k, n, i, gradient[k][n][i], want)
				}
			}
		}
	}
}
