package segment

import (
	"context"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
)

// MendObjects takes a state's strokes for corrections of its finished objects,
// and returns it with those changed and the strokes gone. A change counts only
// if a stroke is on it, so every other object stays as it came.
func MendObjects(ctx context.Context, state document.State, threads int) (document.State, error) {
	strokes, size := state.Scribbles, state.Source.Size()
	state.Marks = state.Finished(nil)
	before := Unsolved(state, false).Map

	trial := state
	labels := &image.Gray{Pix: before, Stride: size.X, Rect: image.Rectangle{Max: size}}
	trial.Marks = document.Marks{Scribbles: strokes, Prior: document.NewMapPrior(document.NewPlane(labels))}
	run, err := Run(ctx, trial, threads)
	if err != nil {
		return state, err
	}
	changes := run.Result(run.Report, false).Map
	for i, id := range before {
		if changes[i] == id {
			changes[i] = 0
		}
	}

	objects := slices.Clone(state.Objects.All())
	for _, change := range (shapes.Map{Width: size.X, Height: size.Y, Labels: changes}).Regions() {
		if change.Label != 0 && change.PaintedBy(strokes.At) {
			objects = applyChange(objects, change)
		}
	}
	state.Objects = &document.Objects{List: objects}
	return state, nil
}

// applyChange takes some pixels from every object, and gives them to one of their new label that they touch, or to a new one.
func applyChange(objects []*document.Object, change shapes.Region) (changed []*document.Object) {
	const leastShareLeft = 0.05 // less is the rim of an object that was removed
	given := change.Label == document.Background
	for _, o := range objects {
		left := o.Minus(change)
		switch {
		case !given && o.Label == change.Label && o.Touches(change):
			o = &document.Object{Region: shapes.RegionOf(o.Label, slices.Concat(o.Runs, change.Runs))}
			given = true
		case left.Area == o.Area:
		case float64(left.Area) < leastShareLeft*float64(o.Area):
			continue
		default:
			o = &document.Object{Region: left}
		}
		changed = append(changed, o)
	}
	if !given {
		changed = append(changed, &document.Object{Region: change})
	}
	return changed
}
