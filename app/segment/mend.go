package segment

import (
	"bytes"
	"context"
	"slices"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
)

// isMending reports whether the strokes correct labels that are there already:
// those of an outdated result, or the object that is picked.
func isMending(state document.State) bool {
	return state.MendsResult() || state.Picked != nil && state.Box.Empty()
}

// mended returns the labels that are being mended, with those of the solver's changes that a correction is on.
func mended(state document.State, solved []uint8) []uint8 {
	width, corrections := state.Source.Width, state.Scribbles
	labels := allBackground(state)
	if state.MendsResult() {
		labels = state.Result.Solved.Dense()
		corrections = corrections.Beyond(state.Result.From.Strokes)
	} else {
		ndimage.Paint(labels, width, state.Picked.Runs, state.Picked.Label)
	}

	for _, change := range paintedChanges(state, labels, solved, corrections) {
		if erasesPicked(state, change) {
			continue
		}
		ndimage.Paint(labels, width, change.Runs, change.Label)
	}
	paintStrokes(labels, corrections, func(uint8) bool { return true })
	return labels
}

// erasesPicked reports whether a change would leave little of the object in hand.
// A dab on an even colour can claim all of it, but there is a key for deleting.
func erasesPicked(state document.State, change ndimage.Region) bool {
	const mostErased = 0.75
	if state.Picked == nil || change.Label != document.Background {
		return false
	}
	return float64(change.Overlap(state.Picked.Region)) > mostErased*float64(state.Picked.Area)
}

// paintedChanges lists the connected parts in which two label maps differ, if a stroke of the new label is on them.
func paintedChanges(state document.State, before, after []uint8, strokes *document.Scribbles) []ndimage.Region {
	changes := bytes.Clone(after)
	for i, id := range before {
		if changes[i] == id {
			changes[i] = 0
		}
	}
	return slices.DeleteFunc((ndimage.Map{Grid: state.Grid(), Labels: changes}).Components(), func(change ndimage.Region) bool {
		return change.Label == 0 || !change.PaintedBy(strokes.At)
	})
}

// MendObjects takes a state's strokes for corrections of its finished objects,
// and returns it with those changed and the strokes gone. A change counts only
// if a stroke is on it, so every other object stays as it came.
func MendObjects(ctx context.Context, state document.State, threads int) (document.State, error) {
	strokes := state.Scribbles
	state.Marks = state.Finished(nil)
	before := Unsolved(state, false).Map

	// The objects, flattened, are mended as an outdated result is.
	trial := state
	trial.Marks = document.Marks{Scribbles: state.Scribbles}
	trial.Settings.Count = document.Counting{}
	trial.Result = &document.Result{Solved: document.NewLabelMap(before), Outdated: true, From: trial.Inputs()}
	trial.Scribbles = strokes
	run, err := Run(ctx, trial, threads)
	if err != nil {
		return state, err
	}

	objects := state.Objects.All()
	for _, change := range paintedChanges(state, before, run.Result(run.Report, false).Map, strokes) {
		objects = applyChange(objects, change, strokes)
	}
	state.Objects = &document.Objects{List: objects}
	return state, nil
}

// applyChange gives some pixels to the uppermost object of their new label that
// they touch, or to a new one, and takes them from the objects that showed there.
func applyChange(objects []*document.Object, change ndimage.Region, strokes *document.Scribbles) []*document.Object {
	const leastShareLeft = 0.05 // less is the rim of an object that was removed
	receiver := -1
	for k, o := range objects {
		if o.Label == change.Label && o.Touches(change) {
			receiver = k
		}
	}
	inChange := change.Tester()
	painted := ndimage.RegionOf(0, ndimage.RunsWhere(change.Bounds, func(x, y int) bool { return inChange(x, y) && strokes.At(x, y) != 0 }))

	changed, uncovered := slices.Clone(objects), change
	for k, o := range slices.Backward(objects) {
		left := o.Minus(uncovered).Minus(painted) // what lies beneath another loses only what is painted
		uncovered = uncovered.Minus(o.Region)
		switch {
		case k == receiver:
			changed[k] = o.Changed(ndimage.RegionOf(o.Label, slices.Concat(o.Runs, change.Runs)))
		case left.Area == o.Area, k < receiver && o.Overlap(objects[receiver].Region) > 0:
		case float64(left.Area) < leastShareLeft*float64(o.Area):
			changed[k] = nil
		default:
			changed[k] = o.Changed(left)
		}
	}
	if receiver < 0 && change.Label != document.Background {
		changed = append(changed, &document.Object{Region: change})
	}
	return slices.DeleteFunc(changed, func(o *document.Object) bool { return o == nil })
}
