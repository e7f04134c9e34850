package files

import (
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/workspace"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/native"
)

// Resolve reads a path as people type and paste them: in quotes, as a file URI,
// from the home folder, or relative to a folder.
func Resolve(text, folder string) string {
	path := strings.TrimSpace(text)
	for _, quote := range []string{`"`, `'`} {
		if len(path) > 1 && strings.HasPrefix(path, quote) && strings.HasSuffix(path, quote) {
			path = path[1 : len(path)-1]
		}
	}
	if fromURI, ok := native.PathOfURI(path); ok {
		return fromURI
	}
	home, err := os.UserHomeDir()
	if err == nil && (path == "~" || strings.HasPrefix(filepath.ToSlash(path), "~/")) {
		return filepath.Join(home, path[1:])
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(folder, path)
}

func (c *Chooser) askTyped(request native.Request, then func(path string)) {
	field := c.Host.Field(request.Folder + string(filepath.Separator))
	field.Require("type or paste a path")
	var submit func()
	row := c.withBrowse(field, func() {
		c.browse(request, func(path string) {
			field.SetText(path)
			submit()
		})
	})
	item := &widget.FormItem{Text: "Path", Widget: row, HintText: "Type or paste a path, or browse."}
	submit = c.Host.Ask(dialogs.Form{Title: request.Title, Confirm: "Open", Items: []*widget.FormItem{item}, First: field, Then: func() {
		then(Resolve(field.Text, request.Folder))
	}})
}

func (c *Chooser) askTypedName(s Saving, then func(workspace.Target)) {
	folder, folderItem := c.FolderField(c.Folder())
	s.Name.Require("the file needs a name")
	c.Host.Ask(dialogs.Form{
		Title: s.Title, Confirm: "Save", First: s.Name,
		Items: append([]*widget.FormItem{widget.NewFormItem("Name", s.Name), folderItem}, s.More...),
		Then: func() {
			path := Resolve(s.Name.Text, Resolve(folder.Text, c.Folder()))
			then(workspace.Target{Path: s.completed(path)})
		},
		Cancelled: func() { then(workspace.Target{}) },
	})
}

// FolderField returns a field for a folder, and its row in a form.
func (c *Chooser) FolderField(path string) (*dialogs.Field, *widget.FormItem) {
	field := c.Host.Field(path)
	row := c.withBrowse(field, func() {
		request := native.Request{Kind: native.OpenFolder, Title: "Choose a folder", Folder: Resolve(field.Text, c.Folder())}
		c.askSystem(request, func(path string) {
			if path != "" {
				field.SetText(path)
			}
		}, func() { c.browse(request, field.SetText) })
	})
	return field, widget.NewFormItem("Folder", row)
}

func (c *Chooser) withBrowse(field *dialogs.Field, browse func()) fyne.CanvasObject {
	button := c.Host.Button("Browse…", nil, "", browse)
	button.Importance = widget.MediumImportance
	return container.NewBorder(nil, nil, nil, button, field)
}

// browse shows Fyne's own list of files or folders.
func (c *Chooser) browse(request native.Request, then func(path string)) {
	chosen := func(uri fyne.URI) { c.Host.FromUser(func() { then(filepath.FromSlash(uri.Path())) }) }
	picker := dialog.NewFileOpen(func(file fyne.URIReadCloser, err error) {
		if err != nil {
			c.Host.Error(err)
		} else if file != nil {
			_ = file.Close() // only its name is wanted
			chosen(file.URI())
		}
	}, c.Host.Window)
	if request.Kind == native.OpenFolder {
		picker = dialog.NewFolderOpen(func(folder fyne.ListableURI, err error) {
			if err != nil {
				c.Host.Error(err)
			} else if folder != nil {
				chosen(folder)
			}
		}, c.Host.Window)
	}

	if location, err := storage.ListerForURI(storage.NewFileURI(request.Folder)); err == nil {
		picker.SetLocation(location)
	}
	picker.Show()
	picker.Resize(c.Host.Window.Canvas().Size().SubtractWidthHeight(100, 60))
	c.Host.BindKeys(picker.Hide, func() {})
}
