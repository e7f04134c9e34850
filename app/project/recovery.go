package project

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/gofrs/flock"

	"scribblecut/internal/safefile"
)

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
		r := claimRecovery(filepath.Join(root, entry.Name()))
		if r != nil {
			found = append(found, r)
		}
	}
	slices.SortStableFunc(found, func(a, b *Recovery) int { return b.Time.Compare(a.Time) })
	return found
}

// claimRecovery returns nil if the folder holds no work, or if its window lives.
func claimRecovery(folder string) *Recovery {
	const abandonedAfter = time.Hour
	info, err := os.Stat(folder)
	if err != nil || !info.IsDir() {
		return nil
	}
	r := &Recovery{folder: folder, lock: flock.New(filepath.Join(folder, lockFile))}
	work, err := os.Stat(r.path(workFile))
	abandoned := errors.Is(err, fs.ErrNotExist) && time.Since(info.ModTime()) > abandonedAfter
	if err != nil && !abandoned {
		return nil // perhaps a window's first save is under way
	}

	free, _ := r.lock.TryLock()
	if !free {
		return nil
	}
	if abandoned {
		r.Discard(safefile.Disk{})
		return nil
	}

	origin, _ := os.ReadFile(r.path(originFile)) // a sample has none
	r.Origin = string(origin)
	r.Time = work.ModTime()
	return r
}

func (r *Recovery) path(name string) string { return filepath.Join(r.folder, name) }

// Open reads the work.
func (r *Recovery) Open() (Unsaved, error) {
	imageData, err := safefile.Read(r.path(imageFile))
	if err != nil {
		return Unsaved{}, err
	}
	return safefile.Open(r.path(workFile), func(content safefile.Content) (Unsaved, error) {
		a, err := openArchive(content)
		if err != nil {
			return Unsaved{}, err
		}
		p, err := a.project(imageData)
		return Unsaved{State: p.State, Origin: r.Origin, Base: a.Base}, err
	})
}

// Release leaves the work for a later start.
func (r *Recovery) Release() { _ = r.lock.Unlock() }

// Discard deletes the work. What cannot be deleted is only offered again.
func (r *Recovery) Discard(disk safefile.Disk) {
	err := disk.RemoveAll(r.path(workFile))
	r.Release()
	if err == nil {
		_ = disk.RemoveAll(r.folder)
	}
}
