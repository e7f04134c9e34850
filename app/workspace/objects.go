package workspace

import (
	"context"
	"errors"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/outline"
	"scribblecut/app/segment"
)

// The objectEditor finishes objects, and picks them up again.
type objectEditor struct {
	w         *Workspace
	finishing bool     // an object is being made
	waiting   []func() // steps that have been put off until it is there
}

// FinishObject makes the result an object, and clears the marks for the next.
func (e *objectEditor) FinishObject() { e.finishObject(func() {}) }

// finishObject calls then once nothing is being drawn. Painting need not wait for it.
func (e *objectEditor) finishObject(then func()) {
	if !e.w.editable() || e.putOff(func() { e.finishObject(then) }) {
		return
	}
	e.w.EndStroke()
	asked := e.w.open.State
	proposed := asked.Objects == nil && (asked.Recognised != nil || asked.TrainingSamples != nil || asked.Settings.Phases > 0)
	if !asked.Drawing() && !proposed {
		then()
		return
	}

	var made []*document.Object
	e.finishing = true
	e.w.startTask("Finishing the object", func(ctx context.Context, _ func(float64)) (err error) {
		made, err = e.w.config.objectsOf(ctx, asked)
		return err
	}, func(err error) {
		e.finishing = false
		if err != nil {
			e.w.fail(err)
			return
		}
		// A question may be open by now.
		e.waiting = slices.Insert(e.waiting, 0, func() { e.takeObjects(asked, made, then) })
	})
	e.w.settle()
}

func (e *objectEditor) takeObjects(asked document.State, made []*document.Object, then func()) {
	d := e.w.open
	switch {
	case d.Source != asked.Source || d.Objects != asked.Objects || d.Picked != asked.Picked: // it has been deleted or relabelled since
	case len(made) == 0 && asked.Picked == nil:
		e.w.message = "There is no object to finish yet."
	default:
		e.w.edit(func(d *document.Document) { finish(d, asked, made) })
		then()
	}
}

// objectsOf takes the strokes as they are where there is nothing to solve, so that a lasso alone can make an object.
func (c Config) objectsOf(ctx context.Context, state document.State) ([]*document.Object, error) {
	many := state.Settings.Similar > 0 || state.Counts() || state.Settings.Phases > 0 || state.Prior != nil
	if state.Untouched() {
		return []*document.Object{state.Picked}, nil
	}
	result, err := c.finalResultFor(ctx, state)
	if _, ok := errors.AsType[*segment.TooFewLabels](err); ok {
		result, err = segment.Unsolved(state, false), nil
	}
	if err != nil {
		return nil, err
	}
	return result.Unfinished(!many || state.Picked != nil), nil
}

// finish keeps whatever has been marked since the objects were asked for.
func finish(d *document.Document, asked document.State, made []*document.Object) {
	next := d.Finished(made)
	if asked.Settings.Similar > 0 && asked.Picked == nil && !asked.Scribbles.Blank() {
		next.Training = asked.Scribbles.Over(d.Training)
	}
	next.Scribbles = d.Scribbles.Beyond(asked.Scribbles)
	if d.Box != asked.Box {
		next.Box = d.Box
	}
	d.Marks = next
	for _, o := range made {
		d.Legend = d.Including(o.Label)
	}
}

// PickAt finishes the object in hand, and takes up the one at a place, to be mended, relabelled or deleted.
func (e *objectEditor) PickAt(at document.Point) {
	e.finishObject(func() {
		o := e.w.open.Objects.At(image.Pt(int(at.X), int(at.Y)))
		if o == nil || e.w.open.Drawing() {
			return
		}
		e.w.edit(func(d *document.Document) { d.Marks = d.Picking(o) })
	})
}

// PickVoxel is PickAt in a volume that has finished objects.
func (e *objectEditor) PickVoxel(at [3]int) {
	if e.w.editable() && e.w.open.Objects != nil {
		e.PickAt(document.Point{X: float64(at[0]), Y: float64(at[2]*e.w.open.Grid().Height() + at[1])})
	}
}

// DeletePicked removes the object in hand, with its strokes.
func (e *objectEditor) DeletePicked() {
	e.w.edit(func(d *document.Document) {
		if d.Picked != nil {
			d.Marks = d.Finished(nil)
		}
	})
}

// RelabelPicked gives the object in hand, and its strokes, another label.
func (e *objectEditor) RelabelPicked(id uint8) {
	e.w.edit(func(d *document.Document) {
		if d.Picked != nil && id != document.Background && d.Labels.Has(id) {
			d.Scribbles = d.Scribbles.Relabelled(d.Picked.Label, id)
			d.Picked = d.Picked.Relabelled(id)
		}
	})
}

// Reshape gives the object in hand other points while one is dragged. The drag is one undo step, up to EndStroke.
func (e *objectEditor) Reshape(polygons outline.Polygons) {
	e.w.amend(func(d *document.Document) {
		if outline.Editable(d.State) != nil {
			d.Picked = polygons.Apply(d.Picked, d.Source.Size())
		}
	})
}
