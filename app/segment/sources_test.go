package segment

import (
	"context"
	"errors"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

// dish has discs in a grid, with a stroke on one of them and another on the background.
func dish(t *testing.T, columns int) document.State {
	cells := fixture.Shape(func(x, y int) bool { return x < 80*columns && fixture.Disc(40, 40, 15)(x%80, y%80) })
	state, err := document.Decode("dish.png", fixture.PNG(fixture.Paint(400, 240, 4, cells.On(fixture.Red, fixture.Green))), 1)
	fixture.Check(t, err)
	state.Scribbles = state.Scribbles.Paint(document.Point{X: 35, Y: 120}, document.Point{X: 45, Y: 120}, 5, 1).
		Paint(document.Point{X: 20, Y: 80}, document.Point{X: 200, Y: 80}, 5, 2)
	return state
}

func TestACancelledAnalysisLeavesNothingHalfDone(t *testing.T) {
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	for _, phases := range []int{0, 2} {
		state, engine := dish(t, 5), new(Engine)
		state.Settings.Phases = phases
		if _, err := engine.Prepare(ended, state); !errors.Is(err, context.Canceled) {
			t.Error("it ended with ", err)
		}

		job, err := engine.Prepare(t.Context(), state)
		fixture.Check(t, err)
		var stage Stage
		fixture.Check(t, stage.Load(t.Context(), job))
		fresh, err := Run(t.Context(), state, 0)
		fixture.Check(t, err)
		if got := stage.Solver.Run(t.Context()); got.Energy != fresh.Report.Energy {
			t.Errorf("the energy is %v, want %v", got.Energy, fresh.Report.Energy)
		}
	}
}

func TestSimilarObjectsAreCountedOnlyIfTheyAreMany(t *testing.T) {
	for columns, want := range map[int][2]int{5: {12, 14}, 1: {0, 0}} {
		state, engine := dish(t, columns), new(Engine)
		job, err := engine.Prepare(t.Context(), state)
		fixture.Check(t, err)
		run, err := Run(t.Context(), state, 0)
		fixture.Check(t, err)
		got := engine.CountSimilar(t.Context(), job, run.Labels())

		again, err := engine.Prepare(t.Context(), state)
		if got < want[0] || got > want[1] || err != nil || !again.SameProblem(job) {
			t.Errorf("%d columns: %d similar; %v", columns, got, err)
		}
	}
}

func TestNoSourceOfCostsDependsOnThreads(t *testing.T) {
	photo := fixture.Paint(333, 251, 14, fixture.Disc(150, 120, 70).On(fixture.Red, fixture.Green))
	state, err := document.Decode("a.png", fixture.PNG(photo), 1)
	fixture.Check(t, err)
	state.Scribbles = state.Scribbles.
		Paint(document.Point{X: 120, Y: 120}, document.Point{X: 180, Y: 120}, 5, 1).
		Paint(document.Point{X: 20, Y: 20}, document.Point{X: 300, Y: 20}, 5, 2)
	object, similar, phases := state, state, state
	similar.Settings.Similar = 1
	phases.Settings.Phases = 3
	for name, state := range map[string]document.State{"this object": object, "similar": similar, "phases": phases} {
		var fields [2][]float32
		for k, threads := range []int{1, 0} {
			run, err := Run(t.Context(), state, threads)
			fixture.Check(t, err)
			fields[k] = run.Result(run.Report, true).Field
		}
		if !slices.Equal(fields[0], fields[1]) {
			t.Error(name, ": the fields differ")
		}
	}
}
