package workspace

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"scribblecut/app/input"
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

// The browser moves through the images of a folder.
type browser struct {
	w      *Workspace
	folder *openFolder // nil unless a folder is open
}

type openFolder struct {
	view        *FolderView
	wanted      int // where the keys have got to, which may be ahead or unreadable
	sampleCache sampleCache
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
func viewAround(o input.Origin) *FolderView {
	if o.Folder == nil || !o.Folder.Usual() {
		return nil
	}
	view, _ := listFolder(*o.Folder) // without a list, the project opens on its own
	view.Current = slices.Index(view.Names, o.Member)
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
		a.Opened, err = new(input.Reader).ReadMember(view.Folder, view.Names[view.Current], project.DefaultShared())
		if err == nil {
			a.Opened = new(sampleCache).withSamples(context.Background(), a.Opened, *view, 0)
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
func (b *browser) Move(by int) {
	if b.folder == nil {
		return
	}
	v, wanted := b.folder.view, b.folder.wanted+by
	for v.OnlyUnfinished && wanted >= 0 && wanted < len(v.Names) && v.Finished[wanted] {
		wanted += cmp.Compare(by, 0)
	}
	if v.OnlyUnfinished && (wanted < 0 || wanted >= len(v.Names)) {
		wanted = b.folder.wanted
	}
	b.GoTo(wanted)
}

// ShowOnlyUnfinished hides the images that have a result, or shows them again.
func (b *browser) ShowOnlyUnfinished(only bool) {
	if b.folder != nil {
		view := *b.folder.view
		view.OnlyUnfinished = only
		b.folder.view = &view
		b.w.config.Changed()
	}
}

// GoTo saves the open image and opens another. Calls made meanwhile only move the goal.
func (b *browser) GoTo(index int) {
	f := b.folder
	if f == nil || len(b.w.questions) > 0 {
		return
	}
	f.wanted = min(max(index, 0), len(f.view.Names)-1)
	b.w.depart(func() {
		if b.folder == f && f.wanted != f.view.Current {
			b.readWantedImage(f, func() {})
		}
	})
}

func (b *browser) readWantedImage(f *openFolder, then func()) {
	view := *f.view
	view.Current = f.wanted
	fallback := b.w.open.fallback()

	b.w.loading = true
	var o input.Opened
	b.w.background(b.w.lanes.reads, func() (err error) {
		view.Progress = progressOf(view.Folder, view.Names) // another window may have been at work
		o, err = new(input.Reader).ReadMember(view.Folder, view.Names[view.Current], fallback)
		if err == nil {
			o = f.sampleCache.withSamples(b.w.ctx, o, view, b.w.config.Threads)
		}
		o.OnDisk = o.State
		return err
	}, func(err error) {
		defer then()
		b.w.loading = false
		if err != nil {
			b.w.message = err.Error() // no dialog, so that the next key goes past it
			return
		}
		view.OnlyUnfinished = f.view.OnlyUnfinished
		f.view = &view
		b.w.adopt(arrival{Opened: o, message: strings.Join(o.Notes, ". ")})
	})
}

// fallback is what the next image starts with if the folder has no labels on disk.
func (d *openDocument) fallback() project.Shared {
	if d.base.Folder == nil {
		return project.DefaultShared()
	}
	return *d.base.Folder
}
