package ui

import (
	"slices"

	"scribblecut/app/project"
)

// folderState is the progress through an open folder.
type folderState struct {
	*project.Folder
	finished   []bool
	current    int  // the image that is open
	wanted     int  // where A and D have got to, which may be ahead or unreadable
	unwritable bool // the last save failed, so leaving an image must ask
}

// readFolder opens the first image that is not finished and can be read.
func readFolder(path string) (o opening, err error) {
	folder, shared, err := project.OpenFolder(path)
	if err != nil {
		return o, err
	}
	f := &folderState{Folder: folder, finished: folder.Finished()}
	first := max(slices.Index(f.finished, false), 0)
	for n := range f.Names {
		f.current = (first + n) % len(f.Names)
		if o, err = f.read(f.current, shared); err == nil {
			break
		}
	}
	f.wanted, o.file.recent, o.message = f.current, path, "Paint, then press D for the next image and A for the previous. Your work is saved as you go."
	return o, err
}

func (f *folderState) read(k int, shared project.Shared) (opening, error) {
	p, err := f.Open(k, shared)
	return opening{Project: p, folder: f, file: fileState{saved: p.State, imagePath: f.ImagePath(k), projectPath: f.ProjectPath(k)}}, err
}

func (e *editor) moveInFolder(by int) {
	if e.folder != nil {
		e.goTo(e.folder.wanted + by)
	}
}

// goTo saves the open image and opens image k. Keys pressed meanwhile only move the goal.
func (e *editor) goTo(k int) {
	f := e.folder
	if f.wanted = min(max(k, 0), len(f.Names)-1); e.loading || e.saving && e.nextSave != nil {
		return
	}
	e.afterSaving(func() {
		k, shared := f.wanted, e.shared()
		if e.loading || e.folder != f || k == f.current {
			return
		}
		var o opening
		e.loading = true
		e.background(func() (err error) {
			o, err = f.read(k, shared)
			return err
		}, func(err error) {
			if e.loading = false; err != nil {
				e.status.say(err.Error()) // not a dialog, so that the next key goes past it
			} else {
				f.current = k
				e.status.say("")
				e.adopt(o)
			}
			if f.wanted != k {
				e.goTo(f.wanted)
			}
		})
	})
}
