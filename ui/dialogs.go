package ui

import (
	"context"
	"errors"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"
)

const dialogWidth = 480

func paragraph(text string) fyne.CanvasObject {
	label := &widget.Label{Text: text, Wrapping: fyne.TextWrapWord}
	label.Resize(fyne.NewSize(dialogWidth, label.MinSize().Height)) // so that its height is known before it is shown
	return withWidth(dialogWidth, label)
}

// An answer is a button of a question.
type answer struct {
	text string
	do   func()
}

// A question is an open dialog, with what Escape and Enter do in it.
type question struct {
	overlay       fyne.CanvasObject
	escape, enter func()
}

// bindKeys makes a question of the dialog that has just been shown.
func (e *editor) bindKeys(escape, enter func()) {
	e.menus.questions = append(e.menus.questions, question{e.window.Canvas().Overlays().Top(), escape, enter})
}

// question shows a dialog whose first answer is given by Escape, and whose last by Enter.
func (e *editor) question(title string, content fyne.CanvasObject, answers ...answer) (hide func()) {
	e.canvas.endGesture()
	d := dialog.NewCustomWithoutButtons(title, content, e.window)
	var buttons []*widget.Button
	var objects []fyne.CanvasObject
	for _, a := range answers {
		button := widget.NewButton(a.text, func() {
			d.Hide()
			if a.do != nil {
				e.guarded(a.do)
			}
			e.sync()
		})
		buttons, objects = append(buttons, button), append(objects, button)
	}
	buttons[len(answers)-1].Importance = widget.HighImportance
	d.SetButtons(objects)
	d.Show()
	e.bindKeys(buttons[0].OnTapped, buttons[len(answers)-1].OnTapped)
	return d.Hide
}

func (e *editor) showMessage(title, text string) {
	e.question(title, paragraph(text), answer{text: "OK"})
}

func (e *editor) showError(err error) {
	if !errors.Is(err, context.Canceled) {
		e.showMessage("That did not work", err.Error())
	}
}

// ask shows a form. The entry is focused with its text selected, and Enter in it confirms.
func (e *editor) ask(title, confirm string, items []*widget.FormItem, entry *field, then func()) {
	e.canvas.endGesture()
	form := dialog.NewForm(title, confirm, "Cancel", items, func(confirmed bool) {
		entry.FocusLost() // or its cursor blinks on, and the window keeps redrawing
		if confirmed {
			e.fromUser(then)
		}
	}, e.window)
	entry.OnSubmitted, entry.onEscape = func(string) { form.Submit() }, form.Hide
	form.Show()
	form.Resize(fyne.NewSize(dialogWidth+40, form.MinSize().Height))
	e.bindKeys(form.Hide, form.Submit)
	e.window.Canvas().Focus(entry)
	entry.TypedShortcut(&fyne.ShortcutSelectAll{})
}

// withProgress runs work in the background. If it takes a while, a dialog with
// a bar offers to cancel it; work reports its share done, if it knows.
func (e *editor) withProgress(title string, work func(ctx context.Context, report func(float64)) error, done func(error)) {
	ctx, cancel := context.WithCancel(e.ctx)
	endless, bar, hide := widget.NewProgressBarInfinite(), widget.NewProgressBar(), func() {}
	bar.Hide()
	timer := time.AfterFunc(300*time.Millisecond, func() {
		e.post(func() {
			if ctx.Err() == nil {
				hide = e.question(title, withWidth(dialogWidth, container.NewStack(endless, bar)), answer{"Cancel", cancel})
			}
		})
	})
	report := func(share float64) {
		e.post(func() {
			setVisible(endless, false)
			setVisible(bar, true)
			bar.SetValue(share)
		})
	}
	e.background(func() error { return work(ctx, report) }, func(err error) {
		timer.Stop()
		cancel()
		endless.Stop()
		hide()
		done(err)
	})
}
