package workspace

import (
	"context"
	"errors"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
)

// FinishObject makes the result an object, and clears the marks for the next.
func (w *Workspace) FinishObject() { w.finishObject(func() {}) }

// finishObject calls then once nothing is being drawn. Painting need not wait for it.
func (w *Workspace) finishObject(then func()) {
	if !w.editable() || w.putOff(func() { w.finishObject(then) }) {
		return
	}
	if w.open.Source.IsVolume() {
		w.Say("In a volume, give each object a label of its own, or separate them with Z.")
		return
	}
	w.EndStroke()
	d, asked := w.open, w.open.State
	proposed := asked.Objects == nil && (asked.Recognised != nil || asked.Lesson != nil || asked.Settings.Phases > 0)
	if !asked.Drawing() && !proposed {
		then()
		return
	}

	var made []*document.Object
	d.finishing = true
	w.startTask("Finishing the object", func(ctx context.Context, _ func(float64)) (err error) {
		made, err = w.config.objectsOf(ctx, asked)
		return err
	}, func(err error) {
		d.finishing = false
		if err != nil {
			w.fail(err)
			return
		}
		// A question may be open by now.
		d.waiting = slices.Insert(d.waiting, 0, func() { w.takeObjects(asked, made, then) })
	})
	w.settle()
}

func (w *Workspace) takeObjects(asked document.State, made []*document.Object, then func()) {
	d := w.open
	switch {
	case d.Source != asked.Source || d.Objects != asked.Objects || d.Picked != asked.Picked: // it has been deleted or relabelled since
	case len(made) == 0 && asked.Picked == nil:
		w.message = "There is no object to finish yet."
	default:
		w.edit(func(d *document.Document) { finish(d, asked, made) })
		then()
	}
}

// objectsOf takes a lone label's strokes as they are, so that a lasso alone can make an object.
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
func (w *Workspace) PickAt(at document.Point) {
	w.finishObject(func() {
		o := w.open.Objects.At(image.Pt(int(at.X), int(at.Y)))
		if o == nil || w.open.Drawing() {
			return
		}
		w.edit(func(d *document.Document) { d.Marks = d.Picking(o) })
	})
}

// DeletePicked removes the object in hand, with its strokes.
func (w *Workspace) DeletePicked() {
	w.edit(func(d *document.Document) {
		if d.Picked != nil {
			d.Marks = d.Finished(nil)
		}
	})
}

// RelabelPicked gives the object in hand, and its strokes, another label.
func (w *Workspace) RelabelPicked(id uint8) {
	w.edit(func(d *document.Document) {
		if d.Picked != nil && id != document.Background && d.Labels.Has(id) {
			d.Scribbles = d.Scribbles.Relabelled(d.Picked.Label, id)
			d.Picked = d.Picked.Relabelled(id)
		}
	})
}
