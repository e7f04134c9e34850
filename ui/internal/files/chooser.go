// Package files asks for paths: in the system's own dialog where there is one,
// and otherwise in a form that takes a typed or pasted path. It opens no file,
// whereas Fyne's save dialog empties the one that is chosen.
package files

import (
	"context"
	"errors"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2/widget"

	"scribblecut/app/workspace"
	"scribblecut/internal/safefile"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/native"
)

// A Chooser asks for paths on behalf of one window.
type Chooser struct {
	Host   *dialogs.Host
	Folder func() string // where to start

	OnSaved func(folder string) // learns where a file is about to be written
}

// Open asks for a file that exists.
func (c *Chooser) Open(title string, extensions []string, then func(path string)) {
	c.choose(native.Request{Kind: native.OpenFile, Title: title, Folder: c.Folder(), Extensions: extensions}, then)
}

// OpenFolder asks for a folder that exists.
func (c *Chooser) OpenFolder(then func(path string)) {
	c.choose(native.Request{Kind: native.OpenFolder, Title: "Open folder", Folder: c.Folder()}, then)
}

func (c *Chooser) choose(request native.Request, then func(path string)) {
	c.askSystem(request, func(path string) {
		if path != "" {
			then(path)
		}
	}, func() { c.askTyped(request, then) })
}

// askSystem calls then with the path, which is empty if the user cancelled. If
// the system has no dialog, it calls otherwise.
func (c *Chooser) askSystem(request native.Request, then func(path string), otherwise func()) {
	c.withSystem(func(available bool) {
		if !available {
			otherwise()
			return
		}
		// The system's dialog is another window. This one keeps the document still, and leaves a way out.
		ctx, cancel := context.WithCancel(c.Host.Ctx)
		typeInstead := false
		hide := c.Host.Question(request.Title, dialogs.Paragraph("Choose in the system's dialog."),
			dialogs.Answer{Text: "Cancel", Do: cancel},
			dialogs.Answer{Text: "Type a path instead", Do: func() {
				typeInstead = true
				cancel()
			}})

		request.Parent = native.ParentOf(c.Host.Window)
		var path string
		c.Host.Background(func() (err error) {
			path, err = native.Choose(ctx, request)
			return err
		}, func(err error) {
			cancel()
			hide()
			if typeInstead || err != nil && !errors.Is(err, context.Canceled) {
				otherwise()
			} else {
				then(path)
			}
		})
	})
}

// withSystem finds out, without holding up the window, whether the system has dialogs.
func (c *Chooser) withSystem(then func(available bool)) {
	c.Host.BeforeShow()
	available := false
	c.Host.Background(func() error {
		available = native.HasDialogs()
		return nil
	}, func(error) { then(available) })
}

// A Saving describes a file that is about to be written.
type Saving struct {
	Title     string
	Name      *dialogs.Field         // holds the suggested name
	Extension func() string          // with its dot
	Takes     func(path string) bool // allows other extensions; may be nil
	More      []*widget.FormItem     // choices that go with it; they may change the name
}

// SaveAs asks where to write a file whose kind is that of the suggested name.
func (c *Chooser) SaveAs(title, name string, then func(workspace.Target)) {
	c.Save(Saving{Title: title, Name: c.Host.Field(name), Extension: func() string { return safefile.Extension(name) }}, then)
}

// Save asks where to write a file. If the user cancels, the target has no path.
func (c *Chooser) Save(s Saving, chosen func(workspace.Target)) {
	then := func(target workspace.Target) {
		if target.Path != "" {
			c.OnSaved(filepath.Dir(target.Path))
		}
		chosen(target)
	}
	inSystem := func() {
		request := native.Request{Kind: native.SaveFile, Title: s.Title, Folder: c.Folder(), Name: s.Name.Text}
		request.Extensions = []string{s.Extension()}
		c.askSystem(request, func(path string) {
			// The system has asked about replacing the name as typed, and no other.
			complete := s.completed(path)
			then(workspace.Target{Path: complete, Confirmed: complete == path})
		}, func() { c.askTypedName(s, then) })
	}

	c.withSystem(func(available bool) {
		switch {
		case !available:
			c.askTypedName(s, then)
		case len(s.More) == 0:
			inSystem()
		default:
			cancelled := func() { then(workspace.Target{}) }
			c.Host.Ask(dialogs.Form{Title: s.Title, Confirm: "Save…", Items: s.More, Then: inSystem, Cancelled: cancelled})
		}
	})
}

// completed adds the extension to a name that lacks one.
func (s Saving) completed(path string) string {
	if path == "" || strings.EqualFold(safefile.Extension(path), s.Extension()) || s.Takes != nil && s.Takes(path) {
		return path
	}
	return path + s.Extension()
}
