package workspace

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"scribblecut/app/project"
)

// A FolderView is the progress through a folder. It never changes.
type FolderView struct {
	project.Folder
	Names []string
	Progress
	Current int

	OnlyUnfinished bool // the strip and the keys pass over finished images
	labelledApart  []string
}

type openFolder struct {
	view   *FolderView
	wanted int // where the keys have got to, which may be ahead or unreadable
	tutor  tutor
}

func newOpenFolder(view *FolderView) *openFolder {
	if view == nil {
		return nil
	}
	return &openFolder{view: view, wanted: view.Current}
}

func listFolder(folder project.Folder) (*FolderView, error) {
	names, apart, err := folder.Survey()
	if err == nil && len(names) == 0 {
		err = fmt.Errorf("%s: there are no images in this folder", folder.Path)
		if len(apart) > 0 {
			err = fmt.Errorf("%s: its subfolders were labelled on their own; open one, such as %s", folder.Path, apart[0])
		}
	}
	return &FolderView{Folder: folder, Names: names, Progress: progressOf(folder, names), labelledApart: apart}, err
}

// viewAround returns the folder that a project belongs to, or nil if it cannot be opened there.
func viewAround(o origin) *FolderView {
	if o.folder == nil || !o.folder.Usual() {
		return nil
	}
	view, _ := listFolder(*o.folder) // without a list, the project opens on its own
	view.Current = slices.Index(view.Names, o.member)
	if view.Current < 0 {
		return nil
	}
	return view
}

// readFolder opens the first image that is not finished and can be read.
func readFolder(path string) (a arrival, err error) {
	view, err := listFolder(project.FolderAt(path))
	if err != nil {
		return a, err
	}
	if _, _, err := view.ReadShared(); err != nil {
		return a, err // it would fail every image
	}

	first := max(slices.Index(view.Finished, false), 0)
	for n := range view.Names {
		view.Current = (first + n) % len(view.Names)
		a.Opened, err = new(reader).readMember(view.Folder, view.Names[view.Current], project.DefaultShared())
		if err == nil {
			a.Opened = new(tutor).tutored(context.Background(), a.Opened, *view, 0)
			break
		}
	}
	a.folderView = view
	a.message = "Paint, then press D for the next image and A for the previous. Your work is saved as you go."
	if len(view.labelledApart) > 0 {
		a.message = "Subfolders that were labelled on their own are left out, such as " + view.labelledApart[0]
	}
	return a, err
}

// Move goes on through the folder by this many images.
func (w *Workspace) Move(by int) {
	if w.folder == nil {
		return
	}
	v, wanted := w.folder.view, w.folder.wanted+by
	for v.OnlyUnfinished && wanted >= 0 && wanted < len(v.Names) && v.Finished[wanted] {
		wanted += cmp.Compare(by, 0)
	}
	if v.OnlyUnfinished && (wanted < 0 || wanted >= len(v.Names)) {
		wanted = w.folder.wanted
	}
	w.GoTo(wanted)
}

// ShowOnlyUnfinished hides the images that have a result, or shows them again.
func (w *Workspace) ShowOnlyUnfinished(only bool) {
	if w.folder != nil {
		view := *w.folder.view
		view.OnlyUnfinished = only
		w.folder.view = &view
		w.config.Changed()
	}
}

// GoTo saves the open image and opens another. Calls made meanwhile only move the goal.
func (w *Workspace) GoTo(index int) {
	f := w.folder
	if f == nil || len(w.questions) > 0 {
		return
	}
	f.wanted = min(max(index, 0), len(f.view.Names)-1)
	w.depart(func() {
		if w.folder == f && f.wanted != f.view.Current {
			w.readWantedImage(f, func() {})
		}
	})
}

func (w *Workspace) readWantedImage(f *openFolder, then func()) {
	view := *f.view
	view.Current = f.wanted
	fallback := w.open.fallback()

	w.loading = true
	var o Opened
	w.background(w.lanes.reads, func() (err error) {
		view.Progress = progressOf(view.Folder, view.Names) // another window may have been at work
		o, err = new(reader).readMember(view.Folder, view.Names[view.Current], fallback)
		if err == nil {
			o = f.tutor.tutored(w.ctx, o, view, w.config.Threads)
		}
		o.onDisk = o.State
		return err
	}, func(err error) {
		defer then()
		w.loading = false
		if err != nil {
			w.message = err.Error() // no dialog, so that the next key goes past it
			return
		}
		view.OnlyUnfinished = f.view.OnlyUnfinished
		f.view = &view
		w.adopt(arrival{Opened: o, message: strings.Join(o.Notes, ". ")})
	})
}

// fallback is what the next image starts with if the folder has no labels on disk.
func (d *openDocument) fallback() project.Shared {
	if d.base.Folder == nil {
		return project.DefaultShared()
	}
	return *d.base.Folder
}
