// Package dialogs asks the user things, with Enter and Escape working in all of them.
package dialogs

import (
	"context"
	"errors"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"scribblecut/ui/internal/kit"
)

// Width is that of a dialog's text.
const Width = 480

// A Host shows a window's dialogs.
type Host struct {
	*kit.Binder
	BeforeShow func() // ends what the mouse was doing

	open []keyed
}

// keyed is an open dialog, with what Escape and Enter do in it.
type keyed struct {
	overlay       fyne.CanvasObject
	escape, enter func()
}

// BindKeys gives Escape and Enter to the dialog that has just been shown.
func (h *Host) BindKeys(escape, enter func()) {
	h.open = append(h.open, keyed{h.Window.Canvas().Overlays().Top(), escape, enter})
}

// TypedKey gives a key to the topmost dialog.
func (h *Host) TypedKey(event *fyne.KeyEvent) {
	overlays := h.Window.Canvas().Overlays()
	h.open = slices.DeleteFunc(h.open, func(k keyed) bool { return !slices.Contains(overlays.List(), k.overlay) })
	if len(h.open) == 0 {
		return
	}
	top := h.open[len(h.open)-1]
	switch {
	case top.overlay != overlays.Top():
	case event.Name == fyne.KeyEscape:
		top.escape()
	case event.Name == fyne.KeyReturn || event.Name == fyne.KeyEnter:
		top.enter()
	}
}

// Paragraph is wrapped text for a dialog.
func Paragraph(text string) fyne.CanvasObject {
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	label.Resize(fyne.NewSize(Width, label.MinSize().Height)) // so that its height is known before it is shown
	return kit.WithWidth(Width, label)
}

// An Answer is a button of a question.
type Answer struct {
	Text string
	Do   func() // may be nil
}

// Question shows a dialog whose first answer is given by Escape, and whose last by Enter.
func (h *Host) Question(title string, content fyne.CanvasObject, answers ...Answer) (hide func()) {
	h.BeforeShow()
	d := dialog.NewCustomWithoutButtons(title, content, h.Window)
	var buttons []*kit.Button
	var objects []fyne.CanvasObject
	for _, a := range answers {
		button := h.Button(a.Text, nil, "", func() {
			d.Hide()
			if a.Do != nil {
				a.Do()
			}
		})
		button.Importance = widget.MediumImportance
		buttons = append(buttons, button)
		objects = append(objects, button)
	}
	usual := buttons[len(buttons)-1]
	usual.Importance = widget.HighImportance

	d.SetButtons(objects)
	d.Show()
	h.BindKeys(buttons[0].OnTapped, usual.OnTapped)
	return d.Hide
}

// Message tells the user something.
func (h *Host) Message(title, text string) { h.Question(title, Paragraph(text), Answer{Text: "OK"}) }

// Error tells of an error, unless the user has cancelled the work.
func (h *Host) Error(err error) {
	if !errors.Is(err, context.Canceled) {
		h.Message("That did not work", err.Error())
	}
}
