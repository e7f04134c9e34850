package workspace

import (
	"image"
	"strings"

	"scribblecut/app/document"
)

// editable reports whether the document can take commands now.
func (w *Workspace) editable() bool { return w.open != nil && !w.loading && len(w.questions) == 0 }

// amend changes the document without ending the undo step.
func (w *Workspace) amend(change func(*document.Document)) {
	if !w.editable() {
		return
	}
	before := w.open.State
	change(w.open.Document)
	if !w.open.Same(before) {
		w.edited()
	}
	w.config.Changed()
}

// edit changes the document as one undo step.
func (w *Workspace) edit(change func(*document.Document)) {
	w.amend(func(d *document.Document) {
		d.Commit()
		change(d)
		d.Commit()
	})
	w.EndStroke()
}

func (w *Workspace) edited() {
	w.message = ""
	if w.departure != nil {
		w.departure.discard = false // the user agreed to lose less than this
	}
	w.keepUnsaved()
}

// Paint extends a stroke; label 0 erases. The stroke is one undo step, up to EndStroke.
func (w *Workspace) Paint(from, to document.Point, diameter float64, label uint8) {
	w.draw(label, func(s *document.Scribbles) *document.Scribbles { return s.Paint(from, to, diameter, label) })
}

// Fill gives a label to all that an outline goes round.
func (w *Workspace) Fill(outline []document.Point, label uint8) {
	first := w.editable() && w.open.Scribbles.Blank()
	w.draw(label, func(s *document.Scribbles) *document.Scribbles { return s.Fill(outline, label) })
	if first && !w.open.Scribbles.Blank() {
		w.amend(func(d *document.Document) { d.Outlined = true })
	}
}

func (w *Workspace) draw(id uint8, change func(*document.Scribbles) *document.Scribbles) {
	w.amend(func(d *document.Document) {
		if id != 0 && !d.Labels.Has(id) {
			return
		}
		before := d.Scribbles
		d.Scribbles = change(before)
		d.Histogram = d.Histogram && d.Scribbles == before
		d.Outlined = d.Outlined && (d.Scribbles == before || !before.Blank())
		label := d.Labels.Get(id)
		if label.Hidden { // or the stroke would seem lost
			label.Hidden = false
			d.Labels = d.Labels.With(label)
		}
	})
}

// StretchBox sets the box while it is dragged. The drag is one undo step, up to EndStroke.
func (w *Workspace) StretchBox(box image.Rectangle) {
	w.amend(func(d *document.Document) { d.Box = box.Intersect(image.Rectangle{Max: d.Source.Size()}) })
}

// Sew cuts the objects that a line crosses, or where its ends are the same merges two.
func (w *Workspace) Sew(seam document.Seam) {
	w.edit(func(d *document.Document) { d.Seams = d.Seams.With(seam) })
}

// EndStroke ends the undo step.
func (w *Workspace) EndStroke() {
	if w.open != nil {
		w.open.Commit()
		w.recognise()
		w.config.Changed()
	}
}

// Undo takes back the last step on this page.
func (w *Workspace) Undo() {
	if !w.putOff(w.Undo) {
		w.edit((*document.Document).Undo)
	}
}

// Redo repeats the last step that was taken back on this page.
func (w *Workspace) Redo() {
	if !w.putOff(w.Redo) {
		w.edit((*document.Document).Redo)
	}
}

// RemoveBox removes this page's box.
func (w *Workspace) RemoveBox() {
	w.edit(func(d *document.Document) { d.State = d.WithBox([3]int{}, [3]int{}) })
}

// RemovePrior removes this page's prior.
func (w *Workspace) RemovePrior() { w.edit(func(d *document.Document) { d.Prior = nil }) }

// ClearMarks removes this page's strokes and box.
func (w *Workspace) ClearMarks() {
	w.edit(func(d *document.Document) {
		d.State = d.WithBox([3]int{}, [3]int{})
		d.Accepted = false
		d.Trimap = false
		d.Seams = nil
		if !d.Scribbles.Blank() {
			d.Scribbles = document.NewScribbles(d.Source.Width, d.Source.Height, nil)
		}
	})
}

// ChangeSettings applies a change, unless that would put a setting out of range.
func (w *Workspace) ChangeSettings(change func(*document.Settings)) {
	w.edit(func(d *document.Document) {
		settings := d.Settings
		change(&settings)
		if err := settings.Validate(); err != nil {
			w.fail(err)
			return
		}
		d.State = d.WithSettings(settings)
	})
}

// AddLabel adds a label and returns its number, or 0 if it could not.
func (w *Workspace) AddLabel() (id uint8) {
	w.edit(func(d *document.Document) {
		label, err := d.AddLabel()
		if err != nil {
			w.fail(err)
		}
		id = label.ID
	})
	return id
}

func (w *Workspace) changeLabel(id uint8, change func(*document.Label)) {
	w.edit(func(d *document.Document) {
		if d.Labels.Has(id) {
			label := d.Labels.Get(id)
			change(&label)
			d.Labels = d.Labels.With(label)
		}
	})
}

// RenameLabel renames a label, for the whole folder if one is open.
func (w *Workspace) RenameLabel(id uint8, name string) {
	w.changeLabel(id, func(l *document.Label) { l.Name = strings.TrimSpace(name) })
}

// RecolourLabel changes a label's colour.
func (w *Workspace) RecolourLabel(id uint8, colour document.Colour) {
	colour.A = 255
	w.changeLabel(id, func(l *document.Label) { l.Colour = colour })
}

// ToggleHidden hides or shows a label.
func (w *Workspace) ToggleHidden(id uint8) {
	w.changeLabel(id, func(l *document.Label) { l.Hidden = !l.Hidden })
}

// DeleteLabel removes a label with its strokes on this page. Strokes elsewhere
// keep it, under its name.
func (w *Workspace) DeleteLabel(id uint8) {
	switch {
	case !w.editable() || !w.open.Labels.Has(id):
	case id <= document.Background:
		w.Say("The first two labels cannot be deleted, but they can be renamed.")
	case int(id) <= w.open.Settings.Phases:
		w.Say("This label is one of the phases; choose fewer under More.")
	default:
		w.edit(func(d *document.Document) { d.DeleteLabel(id) })
		message := "Label deleted. Undo brings it back with its strokes."
		if w.open.Deleted.Has(id) {
			message += " Other images and pages that have its strokes keep them."
		}
		w.Say(message)
	}
}
