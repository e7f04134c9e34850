package segment

import (
	"bytes"
	"fmt"
	"image"
	"math"
	"math/rand/v2"
	"runtime/debug"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
	"scribblecut/solver"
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

// dabbedAt adds a round dab on the middle slice.
func dabbedAt(state document.State, x, y int, label uint8) document.State {
	size := state.Grid().Size
	at := document.Point{X: float64(x), Y: float64(size[2]/2*size[1] + y)}
	state.Scribbles = state.Scribbles.Paint(at, at, float64(size[0])/40+2, label)
	return state
}

// edits are a state, and the same with dabs, a box and other settings, each after the last.
func edits(state document.State, rng *rand.Rand) []document.State {
	size, states := state.Grid().Size, []document.State{state}
	for _, label := range []uint8{document.Foreground, document.Background, document.Foreground} {
		state = dabbedAt(state, size[0]/8+rng.IntN(size[0]/4), size[1]/4+rng.IntN(size[1]/4), label)
		states = append(states, state)
	}
	state.Settings.Alpha *= 3
	states = append(states, state)
	state.Box = image.Rect(size[0]/9, size[1]/7, size[0]*2/3, size[1]*3/5)
	return append(states, state, dabbedAt(state, size[0]/4, size[1]/3, document.Background), states[0])
}

// eachEdit visits the jobs of images and volumes, with two labels and three, each with its dense problem.
// The first of a series has no job before it.
func eachEdit(t *testing.T, visit func(t *testing.T, before, job *Job, dense solver.Volume)) {
	rng := rand.New(rand.NewPCG(4, 4))
	for _, size := range [][3]int{{763, 557, 1}, {70, 59, 42}} {
		for _, labels := range []int{2, 3} {
			t.Run(fmt.Sprint(size, labels), func(t *testing.T) {
				var engine Engine
				var before *Job
				for _, state := range edits(blobs(t, size, labels, rng), rng) {
					job, err := engine.Prepare(t.Context(), state)
					fixture.Check(t, err)
					var dense solver.Volume
					job.maps.FillVolume(t.Context(), &dense, job.Params.Alpha, false)
					visit(t, before, job, dense)
					before = job
				}
			})
		}
	}
}

func TestAStagesCertificateIsThatOfTheWholeProblemThroughEdits(t *testing.T) {
	var stage *Stage
	eachEdit(t, func(t *testing.T, before, job *Job, dense solver.Volume) {
		if before == nil {
			stage = new(Stage)
		}
		fixture.Check(t, stage.Load(t.Context(), job))
		whole, err := solver.NewVolume(dense, job.Params)
		fixture.Check(t, err)
		optimum := whole.Run(t.Context())
		for _, iterations := range []int{1, math.MaxInt} {
			got := stage.Step(t.Context(), iterations)
			energy := denseEnergy(dense, job.Grid(), stage.Solver.Field(nil), job.Params.Alpha)
			if math.Abs(got.Energy/energy-1) > 1e-4 || got.LowerBound > optimum.Energy*(1+1e-5) || got.Energy < optimum.LowerBound*(1-1e-5) {
				t.Errorf("it reports %+v, its field has %v, and the whole %+v", got, energy, optimum)
			}
		}
	})
}

// costsAt returns each label's cost of one cell.
func costsAt(v solver.Volume, i int) (costs []float32) {
	for label := range v.Labels {
		costs = append(costs, v.Costs[label*len(v.Costs)/v.Labels+i])
	}
	return costs
}

func eachCellIn(grid ndimage.Grid, box ndimage.Box, visit func(i int)) {
	for _, run := range ndimage.Block(box.Low, box.High, grid.Height()) {
		for x := run.From; x < run.To; x++ {
			visit(run.Y*grid.Width() + x)
		}
	}
}

func TestEveryBoundHoldsAndMostTilesHaveOne(t *testing.T) {
	eachEdit(t, func(t *testing.T, _, job *Job, dense solver.Volume) {
		grid, reader := job.Grid(), job.maps.Tiled(job.Params.Alpha).Costs.Reader()
		bounds, proven := make([]tiled.Bound, (grid.Width()+tiled.Width-1)/tiled.Width), 0
		for corner := range (grid.Height() + 3) / 4 * ((grid.Size[2] + 3) / 4) {
			y, z := corner%((grid.Height()+3)/4)*4, corner/((grid.Height()+3)/4)*4
			strip := ndimage.Box{Low: [3]int{0, y, z}, High: [3]int{grid.Width(), y + 4, z + 4}}.Intersect(grid.Bounds())
			reader.Bound(strip, bounds)
			for k, bound := range bounds {
				tile := strip
				tile.Low[0], tile.High[0] = k*tiled.Width, min((k+1)*tiled.Width, grid.Width())
				if !bound.Proves() {
					continue
				}
				proven += tile.Cells()
				eachCellIn(grid, tile, func(i int) {
					for label := range dense.Labels {
						if c := dense.Costs[label*grid.Cells()+i]; label == int(bound.Label) && c != 0 || label != int(bound.Label) && c < bound.Margin {
							t.Fatalf("%v has the costs %v, but the bound %+v", grid.Place(i), costsAt(dense, i), bound)
						}
					}
				})
			}
		}
		if 2*proven < grid.Cells() {
			t.Errorf("only %d of %d cells are proven", proven, grid.Cells())
		}
	})
}

func TestCostsChangeOnlyWhereTheirSourceSaysAndADabLeavesMostAlone(t *testing.T) {
	var earlier solver.Volume
	local := 0
	eachEdit(t, func(t *testing.T, before, job *Job, dense solver.Volume) {
		defer func() { earlier = dense }()
		if before == nil {
			return
		}
		areas, known := job.maps.Tiled(job.Params.Alpha).Costs.ChangedSince(before.maps.Tiled(before.Params.Alpha).Costs)
		grid, changed := job.Grid(), make([]byte, job.Grid().Cells())
		for _, area := range areas {
			eachCellIn(grid, area, func(i int) { changed[i] = 1 })
		}
		for k, c := range dense.Costs {
			if i := k % grid.Cells(); known && changed[i] == 0 && math.Abs(float64(c-earlier.Costs[k])) > 1e-6 {
				t.Fatalf("the costs of %v went from %v to %v unannounced", grid.Place(i), costsAt(earlier, i), costsAt(dense, i))
			}
		}
		if known && !job.Source.IsVolume() && dense.Labels == 2 && 4*bytes.Count(changed, []byte{1}) < grid.Cells() {
			local++
		}
	})
	if local < 3 {
		t.Errorf("only %d of the three dabs beside the strokes of two labels changed less than a quarter of the costs", local)
	}
}

func TestTheSupportHoldsEveryOtherLabelAndAPartHasTheWholesCosts(t *testing.T) {
	eachEdit(t, func(t *testing.T, _, job *Job, dense solver.Volume) {
		support, outside := job.maps.Support()
		grid, inside := job.Grid(), make([]bool, job.Grid().Cells())
		var part solver.Volume
		job.maps.FillPart(t.Context(), &part, job.Params.Alpha, support)
		k := 0
		eachCellIn(grid, ndimage.Box(support), func(i int) {
			if !slices.Equal(costsAt(part, k), costsAt(dense, i)) || part.Weights[k] != dense.Weights[i] {
				t.Fatalf("the part differs at %v", grid.Place(i))
			}
			inside[i] = true
			k++
		})
		for i, c := range dense.Costs[outside*grid.Cells():][:grid.Cells()] {
			if !inside[i] && c != 0 {
				t.Fatalf("at %v, outside the support, another label is cheaper", grid.Place(i))
			}
		}
	})
}

func TestMemoryIsCheckedForWhatIsInDoubtAndNotForTheImage(t *testing.T) {
	state := blobs(t, [3]int{1500, 1200, 1}, 3, rand.New(rand.NewPCG(5, 5)))
	job, err := new(Engine).Prepare(t.Context(), state)
	fixture.Check(t, err)
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(80e6))
	fixture.Check(t, new(Stage).Load(t.Context(), job))
	fixture.Refused(t, new(Stage).Load(t.Context(), job.WithPlain(true)), "1500×1200 with 3 labels needs", "would fit")
	job.Params.Alpha = 1000 // its flows reach everywhere
	fixture.Refused(t, new(Stage).Load(t.Context(), job), "1500×1200 pixels with so much in doubt need", "draw a box")
}
