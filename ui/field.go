package ui

import (
	"errors"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"
)

// A field is an entry that passes Escape on, so that its form can be cancelled.
type field struct {
	widget.Entry
	onEscape func()
}

func newField(text string) *field {
	f := new(field)
	f.Wrapping = fyne.TextWrap(fyne.TextTruncateClip)
	f.ExtendBaseWidget(f)
	f.SetText(text)
	return f
}

// TypedKey implements fyne.Focusable.
func (f *field) TypedKey(event *fyne.KeyEvent) {
	if event.Name == fyne.KeyEscape && f.onEscape != nil {
		f.onEscape()
	} else {
		f.Entry.TypedKey(event)
	}
}

func (f *field) require(complaint string) {
	f.Validator = func(text string) error {
		if strings.TrimSpace(text) == "" {
			return errors.New(complaint)
		}
		return nil
	}
}
