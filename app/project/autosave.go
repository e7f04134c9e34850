package project

import (
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"scribblecut/app/document"
	"scribblecut/internal/safefile"
)

// The files in a window's recovery folder. The image is written once, so that
// saving a stroke stays quick whatever the image's size.
const (
	lockFile   = "lock"
	imageFile  = "image"
	originFile = "origin"
	workFile   = "work"
)

// Unsaved is a document with changes that are in no project file yet.
type Unsaved struct {
	document.State
	Origin string // the file it was opened from or saved to
	Base   *Base  // nil in an autosave of version 1
}

// An Autosave keeps one window's unsaved work in a folder of its own below Root.
// The folder is locked while the process lives, which keeps other windows out.
// It belongs to one goroutine at a time.
type Autosave struct {
	Root string
	Disk safefile.Disk

	current  *Recovery
	image    *document.File // what current holds
	outdated []*Recovery    // kept until their successor is safely written
}

// Supersede deletes an earlier autosave after the next Store that succeeds, so
// that a second crash loses nothing.
func (a *Autosave) Supersede(old *Recovery) { a.outdated = append(a.outdated, old) }

// Store replaces what is kept; nil says that nothing is unsaved.
func (a *Autosave) Store(work *Unsaved) error {
	if a.current != nil && (work == nil || a.image != nil && a.image != work.Source.File) {
		a.Supersede(a.current)
		a.current, a.image = nil, nil
	}
	if work != nil {
		if err := a.write(*work); err != nil {
			return err
		}
	}
	for _, old := range a.outdated {
		old.Discard(a.Disk)
	}
	a.outdated = nil
	return nil
}

// Close leaves whatever is kept for the next start.
func (a *Autosave) Close() {
	for _, kept := range slices.Concat(a.outdated, []*Recovery{a.current}) {
		if kept != nil {
			kept.Release()
		}
	}
}

func (a *Autosave) write(work Unsaved) error {
	if a.current != nil && !safefile.IsDir(a.current.folder) { // a disk cleaner has been here
		a.current.Release()
		a.current, a.image = nil, nil
	}
	if a.current == nil {
		if err := a.claimFolder(); err != nil {
			return safefile.Named(a.Root, err)
		}
	}
	if a.image == nil {
		if err := a.Disk.Write(a.current.path(imageFile), safefile.Bytes(work.Source.Data)); err != nil {
			return err
		}
		a.image = work.Source.File
	}
	if work.Origin != a.current.Origin {
		if err := a.Disk.Write(a.current.path(originFile), safefile.Bytes([]byte(work.Origin))); err != nil {
			return err
		}
		a.current.Origin = work.Origin
	}

	m, members := Project{State: work.State}.parts()
	m.Base = work.Base
	return a.Disk.Write(a.current.path(workFile), func(w io.Writer) error { return writeArchive(w, m, members) })
}

func (a *Autosave) claimFolder() error {
	if err := os.MkdirAll(a.Root, 0o700); err != nil {
		return err
	}
	folder, err := os.MkdirTemp(a.Root, "window")
	if err != nil {
		return err
	}
	lock := flock.New(filepath.Join(folder, lockFile))
	if err := lock.Lock(); err != nil {
		return err
	}
	a.current = &Recovery{folder: folder, lock: lock}
	return nil
}
