package solver

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"sync/atomic"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
)

// A ball gives its label to the cells within its radius, by a margin that grows inwards.
type ball struct {
	centre [3]int
	radius float64
	label  int
}

// A scene is balls on the last label. Its costs saturate away from their surfaces, so that most tiles are proven.
type scene struct {
	Volume
	grid  ndimage.Grid
	reads atomic.Int64 // cells
}

func newScene(size [3]int, spacing [3]float64, labels int, balls []ball) *scene {
	const slope, saturation, noise = 0.04, 0.3, 0.02
	s, rng := &scene{grid: ndimage.Grid{Size: size}}, rand.New(rand.NewPCG(1, 1))
	s.Problem = Problem{size[0], size[1], labels, make([]float32, labels*s.grid.Cells()), nil}
	if size[2] > 1 {
		s.Depth, s.Spacing = size[2], spacing
	}
	for i := range s.grid.Cells() {
		at, costs := s.grid.Place(i), slices.Repeat([]float64{saturation}, labels)
		costs[labels-1] = 0
		jitter := noise * rng.Float64()
		for _, b := range balls {
			distance := math.Hypot(float64(at[0]-b.centre[0]), math.Hypot(float64(at[1]-b.centre[1]), float64(at[2]-b.centre[2])))
			costs[b.label] = min(costs[b.label], max(slope*(distance-b.radius)+jitter, -saturation))
		}
		for label, c := range costs {
			s.Costs[label*s.grid.Cells()+i] = float32(c - slices.Min(costs))
		}
		s.Weights = append(s.Weights, 0.2+rng.Float32())
	}
	return s
}

func (s *scene) Reader() tiled.CostReader {
	return sceneReader{s, tiled.Arrays(s.shape(), s.Costs, nil).Costs.Reader()}
}

func (s *scene) ChangedSince(earlier tiled.Costs) (areas []ndimage.Box, known bool) {
	before, known := earlier.(*scene)
	for label := 0; known && label < s.Labels; label++ {
		areas = append(areas, s.grid.Differences(s.Costs[label*s.grid.Cells():], before.Costs[label*s.grid.Cells():])...)
	}
	return areas, known
}

type sceneReader struct {
	*scene
	arrays tiled.CostReader
}

func (r sceneReader) Read(run ndimage.Run) [][]float32 {
	r.reads.Add(int64(run.To - run.From))
	return r.arrays.Read(run)
}

// Bound gives away a tenth of each margin, as a real source's bounds are loose.
func (r sceneReader) Bound(strip ndimage.Box, bounds []tiled.Bound) {
	for k, run := range ndimage.Block(strip.Low, strip.High, r.Height) {
		rows := r.arrays.Read(run)
		for x := range run.To {
			bound := &bounds[x/tiled.Width]
			if k == 0 && x%tiled.Width == 0 {
				*bound = tiled.Bound{Margin: 1, Label: uint8(slices.IndexFunc(rows, func(row []float32) bool { return row[x] == 0 }))}
			}
			for label, row := range rows {
				if label != int(bound.Label) {
					bound.Margin = min(bound.Margin, 0.9*row[x])
				}
			}
		}
	}
}

// denseBound is D by its definition, from the solver's flow at every cell. It fails if that flow is not feasible.
func denseBound(t rapid.TB, s *Solver, v Volume, alpha float64) (bound float64) {
	g := s.full()
	grid := ndimage.Grid{Size: g.size()}
	flow := func(axis, label int, at [3]int) float64 {
		if at[axis] < 0 {
			return 0
		}
		return float64(g.value(g.flowPlane(label, axis), at[0], at[2]*g.height+at[1]))
	}
	for i := range grid.Cells() {
		at, least := grid.Place(i), math.Inf(1)
		for label := range v.Labels {
			cost, squares := float64(v.Costs[label*grid.Cells()+i]), 0.0
			for axis := 0; axis < g.axes() && label < g.Labels; axis++ {
				before, q := at, flow(axis, label, at)
				before[axis]--
				cost += (q - flow(axis, label, before)) / g.spacing[axis]
				squares += q * q
				if q != 0 && at[axis] == grid.Size[axis]-1 {
					t.Fatalf("a flow leaves the grid at %v", at)
				}
			}
			if math.Sqrt(squares) > alpha*float64(v.Weights[i])*(1+1e-5) {
				t.Fatalf("the flow at %v is too long", at)
			}
			least = min(least, cost)
		}
		bound += least
	}
	return bound
}

func drawBall(t *rapid.T, size [3]int, labels int) (b ball) {
	for axis, cells := range size {
		b.centre[axis] = rapid.IntRange(0, cells-1).Draw(t, "centre")
	}
	b.radius, b.label = rapid.Float64Range(1, float64(size[0])/3).Draw(t, "radius"), rapid.IntRange(0, labels-2).Draw(t, "label")
	return b
}

func TestTheReportIsThatOfTheDenseProblemThroughAnyEdits(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([][3]int{{177, 101, 1}, {128, 96, 1}, {65, 21, 18}}).Draw(t, "size")
		spacing := rapid.SampledFrom([][3]float64{{1, 1, 1}, {1, 1, 3}, {2, 1, 1}}).Draw(t, "spacing")
		labels := rapid.IntRange(2, 3).Draw(t, "labels")
		balls := []ball{drawBall(t, size, labels)}
		now, params := newScene(size, spacing, labels, balls), Params{Method: drawMethod(t), Alpha: 0.3}
		weights := tiled.Arrays(now.shape(), nil, now.Weights).Weights
		s, err := NewTiled(t.Context(), &tiled.Problem{Shape: now.shape(), Costs: now, Weights: weights}, params, nil)
		for range 6 {
			if err != nil {
				t.Fatal(err)
			}
			r := s.Step(t.Context(), rapid.SampledFrom([]int{0, 5, 40, 200}).Draw(t, "iterations"))
			energy, bound := volumeEnergy(now.Volume, params.Alpha, s.Field(nil)), denseBound(t, s, now.Volume, params.Alpha)
			if slack := 1e-5*energy + 1e-3; math.Abs(r.Energy-energy) > slack || math.Abs(r.LowerBound-bound) > slack {
				t.Fatalf("%+v, but the dense energy is %v and the bound %v", r, energy, bound)
			}

			switch rapid.SampledFrom([]string{"add", "add", "remove", "interrupt", "tune", "focus"}).Draw(t, "edit") {
			case "add":
				balls = append(balls, drawBall(t, size, labels))
			case "remove":
				balls = balls[min(1, len(balls)):]
			case "interrupt":
				other := newScene(size, spacing, labels, []ball{drawBall(t, size, labels)})
				_ = s.SetTiled(rapid.SampledFrom([]context.Context{ended, t.Context()}).Draw(t, "context"),
					&tiled.Problem{Shape: now.shape(), Costs: other, Weights: weights})
				s.Step(ended, 1)
			case "tune":
				params = Params{Method: drawMethod(t), Plain: rapid.Bool().Draw(t, "plain")}
				params.Alpha = rapid.SampledFrom([]float64{0.05, 0.3, 3}).Draw(t, "alpha")
				err = s.SetParams(params)
				continue
			case "focus":
				s.Focus(ndimage.Box{High: [3]int{size[0] / 2, size[1] / 2, size[2]}})
			}
			now = newScene(size, spacing, labels, balls)
			err = s.SetTiled(t.Context(), &tiled.Problem{Shape: now.shape(), Costs: now, Weights: weights})
		}
	})
}

// solvedScene returns the solver once it has converged.
func solvedScene(t *testing.T, s *Solver, now *scene) *Solver {
	problem := &tiled.Problem{Shape: now.shape(), Costs: now}
	var err error
	if s == nil {
		s, err = NewTiled(t.Context(), problem, Params{}, nil)
	} else {
		err = s.SetTiled(t.Context(), problem)
	}
	fixture.Check(t, err)
	if r := s.Run(t.Context()); r.Status != Converged {
		t.Fatalf("%+v", r)
	}
	return s
}

func TestWorkGrowsWithTheBoundaryAndAnEditReadsOnlyItsOwnPlace(t *testing.T) {
	for _, labels := range []int{2, 3} {
		size, balls := [3]int{1500, 1000, 1}, []ball{{centre: [3]int{500, 500}, radius: 400}}
		first := newScene(size, [3]float64{}, labels, balls)
		s := solvedScene(t, nil, first)
		held := s.full().held.count() * s.full().tileCells()
		if reads := int(first.reads.Load()); 8*held > first.grid.Cells() || reads > 2*held {
			t.Errorf("%d labels: of %d cells it holds %d, and has read %d", labels, first.grid.Cells(), held, reads)
		}

		second := newScene(size, [3]float64{}, labels, append(balls, ball{centre: [3]int{1300, 200}, radius: 20}))
		solvedScene(t, s, second)
		if reads := int(second.reads.Load()); 3*reads > held || s.Share(0, 1300, 200) < 0.99 {
			t.Errorf("%d labels: the edit has read %d cells, beside %d that were held", labels, reads, held)
		}
	}
}

func TestAWanderingBoundaryDoesNotComeToHoldEverything(t *testing.T) {
	at := func(x int) *scene {
		return newScene([3]int{2000, 1300, 1}, [3]float64{}, 2, []ball{{centre: [3]int{x, 650}, radius: 620}})
	}
	s := solvedScene(t, nil, at(650))
	first := s.full().held.count()
	for x := 850; x < 1400; x += 200 {
		if held := solvedScene(t, s, at(x)).full().held.count(); 2*held > 3*first {
			t.Fatalf("at x = %d it holds %d tiles, and at first %d", x, held, first)
		}
	}
}

func TestWhatIsInFocusSettlesFirst(t *testing.T) {
	balls := []ball{{centre: [3]int{200, 200}, radius: 120}, {centre: [3]int{700, 200}, radius: 120}}
	now := newScene([3]int{900, 400, 1}, [3]float64{}, 2, balls)
	s := mustNewVolume(t, now.Volume, Params{})
	s.Focus(ndimage.Box{High: [3]int{400, 400, 1}})
	s.Step(t.Context(), 0)
	start := s.Field(nil)
	s.Step(t.Context(), 2*fastRound)
	var moved [2]bool
	for i, u := range s.Field(nil) {
		moved[i%900/450] = moved[i%900/450] || u != start[i]
	}
	if r := s.Run(t.Context()); moved != [2]bool{true, false} || r.Status != Converged {
		t.Errorf("the left and the right half moved: %v; %+v", moved, r)
	}
}

func TestARefusalOfMemoryLeavesASolverThatTakesTheNextProblem(t *testing.T) {
	small := newScene([3]int{600, 400, 1}, [3]float64{}, 2, []ball{{centre: [3]int{99, 99}, radius: 30}})
	noisy, err := Volume{Problem: blobs(1, 600, 400, 2)}.Tiled(0)
	fixture.Check(t, err)
	s, err := NewTiled(t.Context(), &tiled.Problem{Shape: small.shape(), Costs: small}, Params{}, func(bytes int64) error {
		if bytes > 2e6 {
			return errors.New("too much")
		}
		return nil
	})
	fixture.Check(t, err)
	want := s.Run(t.Context()).Energy
	fixture.Refused(t, s.SetTiled(t.Context(), noisy), "too much")
	if got := solvedScene(t, s, small).Run(t.Context()).Energy; got != want {
		t.Errorf("the energy is %v, and was %v", got, want)
	}
}
