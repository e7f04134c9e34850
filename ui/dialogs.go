package ui

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/internal/safefile"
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
	e.menus.questions = append(e.menus.questions, question{e.window.Canvas().Overlays().Top(), buttons[0].OnTapped, buttons[len(answers)-1].OnTapped})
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
	e.menus.questions = append(e.menus.questions, question{e.window.Canvas().Overlays().Top(), form.Hide, form.Submit})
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

func (e *editor) lastFolder() string {
	if folder := e.app.Preferences().String(prefFolder); folder != "" {
		return folder
	}
	home, _ := os.UserHomeDir() // empty means the working folder
	return home
}

func (e *editor) showPicker(picker *dialog.FileDialog, folder string) {
	if location, err := storage.ListerForURI(storage.NewFileURI(folder)); err == nil {
		picker.SetLocation(location)
	}
	picker.Show()
	picker.Resize(e.window.Canvas().Size().SubtractWidthHeight(100, 60))
	e.menus.questions = append(e.menus.questions, question{e.window.Canvas().Overlays().Top(), picker.Hide, func() {}})
}

func (e *editor) pickFile(then func(path string)) {
	e.showPicker(dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if err != nil {
			e.showError(err)
		} else if file != nil {
			_ = file.Close() // only its name is wanted
			e.fromUser(func() { then(filepath.FromSlash(file.URI().Path())) })
		}
	}, e.window), e.lastFolder())
}

func (e *editor) pickFolder(from string, then func(path string)) {
	e.showPicker(dialog.NewFolderOpen(func(folder fyne.ListableURI, err error) {
		if err != nil {
			e.showError(err)
		} else if folder != nil {
			e.fromUser(func() { then(filepath.FromSlash(folder.Path())) })
		}
	}, e.window), from)
}

func (e *editor) folderField(path string) (*field, *widget.FormItem) {
	entry := newField(path)
	browse := widget.NewButtonWithIcon("", theme.FolderOpenIcon(), func() { e.pickFolder(entry.Text, entry.SetText) })
	return entry, widget.NewFormItem("Folder", container.NewBorder(nil, nil, nil, browse, entry))
}

// askPath is the save dialog; Fyne's own empties the chosen file at once. It
// asks before a file is replaced, and never offers one of the inputs.
func (e *editor) askPath(title string, name *field, extension func() string, more []*widget.FormItem, inputs []string, then func(path string)) {
	folder, folderItem := e.folderField(e.outputFolder())
	name.require("the file needs a name")
	e.ask(title, "Save", append([]*widget.FormItem{widget.NewFormItem("Name", name), folderItem}, more...), name, func() {
		path, exists := strings.TrimSpace(name.Text), false
		if !filepath.IsAbs(path) {
			path = filepath.Join(folder.Text, path)
		}
		if !strings.EqualFold(filepath.Ext(path), extension()) {
			path += extension()
		}
		e.background(func() error {
			_, missing := os.Stat(path)
			exists = missing == nil
			return safefile.Spare(path, inputs...)
		}, func(err error) {
			e.file.outputFolder = filepath.Dir(path)
			switch {
			case err != nil:
				e.showError(err)
			case exists:
				e.question("Replace the file?", paragraph(fmt.Sprintf("%s already exists.", path)), answer{text: "Cancel"}, answer{"Replace", func() { then(path) }})
			default:
				then(path)
			}
		})
	})
}
