package project

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"scribblecut/app/document"
	"scribblecut/internal/guard"
	"scribblecut/internal/mailbox"
	"scribblecut/internal/safefile"
)

// autosavePause is the rest between two autosaves during continuous painting.
const autosavePause = 400 * time.Millisecond

// The files in a window's recovery folder. The image is written once, so that
// saving a stroke stays quick whatever the image's size.
const (
	lockName   = "lock"
	imageName  = "image"
	originName = "origin"
	workName   = "work"
)

// Unsaved is a document with changes that are in no project file yet.
type Unsaved struct {
	document.State
	Origin string // the file it was opened from or saved to

	// Replaces is the recovery that the work came from, if any. It is deleted
	// only once the work is saved anew, so that a second crash loses nothing.
	Replaces *Recovery
}

// An Autosaver keeps one window's unsaved work in a folder of its own. The
// folder is locked while the process lives, which keeps other windows out.
type Autosaver struct {
	root, folder string
	lock         *flock.Flock
	pending      mailbox.Box[*Unsaved]
	stop, done   chan struct{}
	onError      func(error)
	written      Unsaved
	replaced     *Recovery
	outdated     []*Recovery // kept until their successor is safely written
}

// NewAutosaver starts saving below root. It calls onError on its own goroutine.
func NewAutosaver(root string, onError func(error)) *Autosaver {
	a := &Autosaver{root: root, pending: mailbox.New[*Unsaved](), stop: make(chan struct{}), done: make(chan struct{}), onError: onError}
	go a.run()
	return a
}

// Keep schedules the work for saving; nil says that nothing is unsaved. It never blocks.
func (a *Autosaver) Keep(work *Unsaved) { a.pending.Put(work) }

// Close carries out the last Keep. Work that is still unsaved stays recoverable.
func (a *Autosaver) Close() {
	close(a.stop)
	<-a.done
}

func (a *Autosaver) run() {
	defer close(a.done)
	for stopped := false; !stopped; {
		select {
		case work := <-a.pending:
			a.store(work)
			select {
			case <-time.After(autosavePause):
			case <-a.stop:
			}
		case <-a.stop:
			stopped = true
		}
	}
	if work, ok := a.pending.Take(); ok {
		a.store(work)
	}
	if a.lock != nil {
		_ = a.lock.Unlock() // the process's end releases it too
	}
}

func (a *Autosaver) store(work *Unsaved) {
	if a.lock != nil && (work == nil || work.Source != a.written.Source) {
		a.outdated = append(a.outdated, &Recovery{folder: a.folder, lock: a.lock})
		a.lock, a.written = nil, Unsaved{}
	}
	if work != nil {
		if err := guard.Run(func() error { return a.write(*work) }); err != nil {
			a.onError(fmt.Errorf("autosave failed: %w", err))
			return
		}
		if work.Replaces != nil && work.Replaces != a.replaced {
			a.replaced, a.outdated = work.Replaces, append(a.outdated, work.Replaces)
		}
	}
	for _, old := range a.outdated {
		old.Discard()
	}
	a.outdated = nil
}

func (a *Autosaver) write(work Unsaved) error {
	if a.lock == nil {
		if err := a.claimFolder(); err != nil {
			return safefile.Named(a.root, err)
		}
	}
	write := func(name string, fill func(io.Writer) error) error {
		return safefile.Write(context.Background(), filepath.Join(a.folder, name), fill)
	}
	if a.written.Source == nil {
		if err := write(imageName, writeAll(work.Source.Data)); err != nil {
			return err
		}
		a.written.Source = work.Source
	}
	if work.Origin != a.written.Origin {
		if err := write(originName, writeAll([]byte(work.Origin))); err != nil {
			return err
		}
		a.written.Origin = work.Origin
	}
	return write(workName, func(w io.Writer) error { return Project{State: work.State}.encode(w, false) })
}

func (a *Autosaver) claimFolder() (err error) {
	if err := os.MkdirAll(a.root, 0o700); err != nil {
		return err
	}
	if a.folder, err = os.MkdirTemp(a.root, "window"); err != nil {
		return err
	}
	lock := flock.New(filepath.Join(a.folder, lockName))
	if err := lock.Lock(); err != nil {
		return err
	}
	a.lock = lock
	return nil
}

// A Recovery is work left by a process that has ended. It is locked until
// Discard or Release, so only one window offers it.
type Recovery struct {
	Origin string
	Time   time.Time

	folder string
	lock   *flock.Flock
}

// Recoveries lists the work that was left below root, the newest first.
func Recoveries(root string) (found []*Recovery) {
	entries, _ := os.ReadDir(root) // no folder means no work
	for _, entry := range entries {
		r := &Recovery{folder: filepath.Join(root, entry.Name())}
		work, err := os.Stat(filepath.Join(r.folder, workName))
		if info, _ := entry.Info(); err != nil && (info == nil || time.Since(info.ModTime()) < time.Hour) {
			continue // perhaps a window's first save is under way
		}
		r.lock = flock.New(filepath.Join(r.folder, lockName))
		if free, _ := r.lock.TryLock(); !free {
			continue
		}
		if os.IsNotExist(err) {
			r.Discard()
		} else if err == nil {
			origin, _ := os.ReadFile(filepath.Join(r.folder, originName)) // a sample has none
			r.Origin, r.Time = string(origin), work.ModTime()
			found = append(found, r)
		}
	}
	slices.SortFunc(found, func(a, b *Recovery) int { return b.Time.Compare(a.Time) })
	return found
}

// Open reads the work.
func (r *Recovery) Open() (Project, error) {
	imageData, err := safefile.Read(filepath.Join(r.folder, imageName))
	if err != nil {
		return Project{}, err
	}
	path := filepath.Join(r.folder, workName)
	data, err := safefile.Read(path)
	if err != nil {
		return Project{}, err
	}
	p, err := decode(data, imageData)
	return p, safefile.Named(path, err)
}

// Release leaves the work for a later start.
func (r *Recovery) Release() { _ = r.lock.Unlock() }

// Discard deletes the work. What cannot be deleted is only offered again.
func (r *Recovery) Discard() {
	_ = os.Remove(filepath.Join(r.folder, workName))
	r.Release()
	_ = os.RemoveAll(r.folder)
}
