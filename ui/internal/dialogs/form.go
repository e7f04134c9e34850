package dialogs

import (
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"
)

// A Field is an entry that passes Enter and Escape on to its form.
type Field struct {
	widget.Entry
	OnArrow func(by int) // takes the up and down keys; may be nil

	host *Host
}

// Field returns a field with some text in it.
func (h *Host) Field(text string) *Field {
	f := &Field{host: h}
	f.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	f.ExtendBaseWidget(f)
	f.SetText(text)
	return f
}

// TypedKey implements fyne.Focusable.
func (f *Field) TypedKey(event *fyne.KeyEvent) {
	switch event.Name {
	case fyne.KeyEscape, fyne.KeyReturn, fyne.KeyEnter:
		f.host.TypedKey(event)
	case fyne.KeyUp, fyne.KeyDown:
		if f.OnArrow != nil {
			f.OnArrow(map[fyne.KeyName]int{fyne.KeyUp: -1, fyne.KeyDown: 1}[event.Name])
		}
	default:
		f.Entry.TypedKey(event)
	}
}

// Require refuses an empty field.
func (f *Field) Require(complaint string) {
	f.Validator = func(text string) error {
		if strings.TrimSpace(text) == "" {
			return errors.New(complaint)
		}
		return nil
	}
}

// A Form is a dialog with fields.
type Form struct {
	Title, Confirm string
	Items          []*widget.FormItem
	First          *Field // is focused, with its text selected; may be nil

	Then      func()
	Cancelled func() // may be nil
}

// Ask shows a form, and returns the function that confirms it.
func (h *Host) Ask(f Form) (submit func()) {
	const padding = 40
	h.BeforeShow()
	surface := h.Window.Canvas()
	form := dialog.NewForm(f.Title, f.Confirm, "Cancel", f.Items, func(confirmed bool) {
		if f.First != nil {
			f.First.FocusLost() // or its cursor blinks on, and the window keeps redrawing
		}
		if confirmed {
			h.FromUser(f.Then)
		} else if f.Cancelled != nil {
			h.FromUser(f.Cancelled)
		}
	}, h.Window)
	form.Show()
	form.Resize(fyne.NewSize(Width+padding, form.MinSize().Height))
	h.BindKeys(form.Hide, form.Submit)

	if f.First != nil {
		surface.Focus(f.First)
		f.First.TypedShortcut(&fyne.ShortcutSelectAll{})
	}
	return form.Submit
}
