package segment

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// denseEnergy is that of a field on a whole problem, by its definition.
func denseEnergy(v solver.Volume, grid ndimage.Grid, field []float32, alpha float64) (energy float64) {
	cells := grid.Cells()
	for k, u := range field {
		energy += float64(u * v.Costs[k])
		var squares float64
		for axis, at := range grid.Place(k % cells) {
			if at < grid.Size[axis]-1 {
				squares += math.Pow(float64(field[k+grid.Strides()[axis]]-u)/grid.Spacing[axis], 2)
			}
		}
		if v.Labels > 2 || k < cells {
			energy += alpha * float64(v.Weights[k%cells]) * math.Sqrt(squares)
		}
	}
	return energy
}

// blobs is a noisy image or volume with a stroke on each of some balls, and one on the background.
func blobs(t *testing.T, size [3]int, labels int, rng *rand.Rand) document.State {
	grid, radius := ndimage.Grid{Size: size}, float64(size[0])/float64(10+rng.IntN(8))
	values, strokes := make([]float32, grid.Cells()), make([]uint8, grid.Cells())
	centre := func(ball int) [3]int { return [3]int{size[0] * (1 + ball) / 4, size[1] / 3, size[2] / 2} }
	for i := range values {
		values[i] = float32(rng.NormFloat64())
		for ball := range labels - 1 {
			at, c := grid.Place(i), centre(ball)
			if math.Hypot(float64(at[0]-c[0]), math.Hypot(float64(at[1]-c[1]), float64(at[2]-c[2]))) < radius {
				values[i] += float32(5 + 4*ball)
			}
		}
	}
	for x := range int(radius) {
		for ball := range labels - 1 {
			strokes[grid.Index(centre(ball))+x-int(radius/2)] = uint8(1 + 2*ball)
		}
		strokes[grid.Index([3]int{size[0]/4 + x, size[1] * 2 / 3, size[2] / 2})] = document.Background
	}
	data, err := imageio.Scanned(values, size, [3]float64{1, 1, 1})
	fixture.Check(t, err)
	state, err := document.Decode("blobs.nii", data, 1)
	fixture.Check(t, err)
	state.Scribbles = document.NewScribbles(size[0], grid.Rows(), strokes)
	return state
}

func TestThePartsCertificateIsThatOfTheWholeProblem(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, size := range [][3]int{{760, 560, 1}, {90, 80, 60}} {
		for _, labels := range []int{2, 3} {
			state := blobs(t, size, labels, rng)
			job, err := new(Engine).Prepare(t.Context(), state)
			fixture.Check(t, err)
			part, whole := new(Stage), &Stage{Whole: true}
			fixture.Check(t, errors.Join(part.Load(t.Context(), job), whole.Load(t.Context(), job)))
			support, outside := job.maps.Support()
			for i := range state.Grid().Cells() {
				at := state.Grid().Place(i)
				beyond := ndimage.Box(support).Intersect(ndimage.Box{High: [3]int{1, 1, 1}}.Moved(at)).Empty()
				if beyond && whole.Problem.Costs[outside*state.Grid().Cells()+i] != 0 {
					t.Fatalf("%v, %d labels: at %v, outside the support, another label is cheaper", size, labels, at)
				}
			}

			optimum := whole.Step(t.Context(), math.MaxInt)
			for _, iterations := range []int{1, math.MaxInt} {
				got := part.Step(t.Context(), iterations)
				dense := denseEnergy(whole.volume(), state.Grid(), part.Field(), job.Params.Alpha)
				if math.Abs(got.Energy/dense-1) > 1e-3 || got.LowerBound > optimum.Energy*(1+1e-5) || got.Energy < optimum.LowerBound*(1-1e-5) {
					t.Errorf("%v, %d labels: the part reports %+v, its field has %v, and the whole %+v", size, labels, got, dense, optimum)
				}
			}
			if 2*part.Part().Cells() > state.Grid().Cells() && labels == 2 || slices.Index(part.Labels(), document.Foreground) < 0 {
				t.Errorf("%v, %d labels: the part is %v", size, labels, part.Part())
			}
		}
	}
}

func TestAPartThatIsTooNarrowIsWidened(t *testing.T) {
	state := blobs(t, [3]int{760, 560, 1}, 2, rand.New(rand.NewPCG(5, 5)))
	job, err := new(Engine).Prepare(t.Context(), state)
	fixture.Check(t, err)
	part, whole := new(Stage), &Stage{Whole: true}
	fixture.Check(t, errors.Join(part.Load(t.Context(), job), whole.Load(t.Context(), job)))
	// Real costs seldom let an object reach the rim, so this part is cut through it.
	part.part.High[0] = 190
	var v solver.Volume
	job.maps.FillPart(t.Context(), &v, job.Params.Alpha, cost.Part(part.part))
	part.Problem = v.Problem
	part.Solver, err = solver.New(v.Problem, job.Params)
	fixture.Check(t, err)
	got, want := part.Step(t.Context(), math.MaxInt), whole.Step(t.Context(), math.MaxInt)
	if part.widenings == 0 || got.Status != solver.Converged || math.Abs(got.Energy/want.Energy-1) > 3*job.Params.Tol {
		t.Errorf("after %d widenings it has %+v, and the whole %+v", part.widenings, got, want)
	}
}
