package ui

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"scribblecut/internal/safefile"
)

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
	e.bindKeys(picker.Hide, func() {})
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
