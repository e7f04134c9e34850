package document

import (
	"image"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
)

const side = 70 // more than a tile

func drawStrokes(t *rapid.T, s *Scribbles) *Scribbles {
	for range rapid.IntRange(0, 3).Draw(t, "strokes") {
		point := func() Point {
			return Point{rapid.Float64Range(0, side).Draw(t, "x"), rapid.Float64Range(0, side).Draw(t, "y")}
		}
		s = s.Paint(point(), point(), 5, rapid.Uint8Range(0, 3).Draw(t, "label"))
	}
	return s
}

func TestComparisonsOfScribblesAreThoseOfTheirPixels(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		earlier := drawStrokes(t, NewScribbles(side, side, nil))
		now := drawStrokes(t, earlier)
		before, after := earlier.Dense(), now.Dense()
		covers := slices.EqualFunc(before, after, func(b, a uint8) bool { return b == 0 || a != 0 })
		if now.Equal(earlier) != slices.Equal(before, after) || now.Covers(earlier) != covers {
			t.Fatal("Equal or Covers is wrong")
		}
		if covers && !now.Beyond(earlier).Over(earlier).Equal(now) {
			t.Fatal("the new strokes over the earlier ones are not all of them")
		}
		if !slices.Equal(NewLabelMap(after).Dense(), after) {
			t.Fatal("a label map does not give its labels back")
		}
	})
}

func stackState(t *testing.T) State {
	state, err := Decode("a.tif", fixture.Stack(fixture.Ramp(side, side, 0), fixture.Ramp(side, side, 1)), 0)
	fixture.Check(t, err)
	return state
}

func TestUndoAndRedoRetraceEveryEdit(t *testing.T) {
	start := stackState(t)
	rapid.Check(t, func(t *rapid.T) {
		d, history := New(start), []State{start}
		for range 6 {
			d.Scribbles = drawStrokes(t, d.Scribbles)
			d.Legend = d.Including(d.Used()...)
			d.Commit()
			if !d.Same(history[len(history)-1]) {
				history = append(history, d.State)
			}
		}
		for _, want := range slices.Backward(history) {
			if d.Marks != want.Marks {
				t.Fatal("undo gives other marks")
			}
			d.Undo()
		}
		for _, want := range history {
			if d.Marks != want.Marks {
				t.Fatal("redo gives other marks")
			}
			d.Redo()
		}
	})
}

func withResult(state State, label uint8) State {
	state.Scribbles = state.Scribbles.Paint(Point{5, 5}, Point{9, 5}, 3, label)
	labels := NewLabelMap(slices.Repeat([]uint8{label}, side*side))
	state.Result = &Result{Labels: labels, Solved: labels, Outdated: true, From: state.Inputs()}
	return state
}

func TestWhatAResultDependsOn(t *testing.T) {
	for name, c := range map[string]struct {
		change        func(*State)
		stands, mends bool
	}{
		"nothing":     {func(*State) {}, true, true},
		"a name":      {func(s *State) { s.Labels = s.Labels.With(Label{ID: 1, Name: "cup"}) }, true, true},
		"a step size": {func(s *State) { s.Settings.C = 2 }, true, true},
		"a filter":    {func(s *State) { s.Settings.Count.MinSize = 9 }, true, true},
		"a dab":       {func(s *State) { s.Scribbles = s.Scribbles.Paint(Point{30, 30}, Point{30, 30}, 3, 2) }, false, true},
		"erasing":     {func(s *State) { s.Scribbles = s.Scribbles.Paint(Point{5, 5}, Point{5, 5}, 3, 0) }, false, false},
		"alpha":       {func(s *State) { s.Settings.Alpha = 2 }, false, false},
		"a box":       {func(s *State) { s.Box = image.Rect(0, 0, 9, 9) }, false, false},
	} {
		state := withResult(stackState(t), 1)
		c.change(&state)
		if state.ResultStands() != c.stands || state.MendsResult() != c.mends {
			t.Errorf("after %s it stands: %v, and is mended: %v", name, state.ResultStands(), state.MendsResult())
		}
	}
}

func TestAResultFollowsItsLabelToAnotherNumber(t *testing.T) {
	state := withResult(stackState(t), 3)
	state.Labels = state.Labels.With(Label{ID: 3, Name: "cat", Key: "cat"})
	shared := DefaultLegend()
	shared.Labels = shared.Labels.With(Label{ID: 3, Name: "dog", Key: "dog"})
	moved, err := state.Under(shared)
	fixture.Check(t, err)
	if id := moved.Result.Solved.Dense()[0]; !moved.ResultStands() || moved.Labels.Get(id).Name != "cat" || moved.Scribbles.At(5, 5) != id {
		t.Errorf("the result has the label %d of %+v", id, moved.Labels)
	}
}

func TestAPickedObjectKeepsItsPlaceWhenAnEarlierOneIsDeleted(t *testing.T) {
	d := New(stackState(t))
	d.Objects = new(Objects)
	for _, label := range []uint8{3, 1, 4} {
		d.Objects.List = append(d.Objects.List, &Object{Region: ndimage.RegionOf(label, []ndimage.Run{{To: 1}})})
	}
	d.Marks = d.Picking(d.Objects.List[1])
	d.DeleteLabel(3)
	if all := d.AllObjects(); len(all) != 2 || all[0].Label != 1 || all[1].Label != 4 {
		t.Errorf("%+v", all)
	}
}
