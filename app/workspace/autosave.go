package workspace

import (
	"cmp"
	"context"
	"sync"
	"time"

	"scribblecut/app/project"
)

// autosavePause keeps continuous painting from writing without rest.
const autosavePause = 400 * time.Millisecond

// An autosaver hands the newest unsaved work to its lane. The lane fetches it
// from here, so that a window that hangs still gets its last stroke written.
type autosaver struct {
	files project.Autosave // touched only on the lane
	pause time.Duration

	mu       sync.Mutex
	waiting  bool // a flush is queued and has not yet fetched
	work     *project.Unsaved
	outdated []*project.Recovery
}

// put reports whether a flush must be queued.
func (a *autosaver) put(work *project.Unsaved, outdated *project.Recovery) bool {
	a.mu.Lock()
	defer a.mu.Unlock()
	a.work = work
	if outdated != nil {
		a.outdated = append(a.outdated, outdated)
	}
	queued := a.waiting
	a.waiting = true
	return !queued
}

func (a *autosaver) flush(ctx context.Context) error {
	a.mu.Lock()
	work, outdated := a.work, a.outdated
	a.work, a.outdated, a.waiting = nil, nil, false
	a.mu.Unlock()

	for _, old := range outdated {
		a.files.Supersede(old)
	}
	err := a.files.Store(work)
	if work != nil {
		select {
		case <-time.After(a.pause):
		case <-ctx.Done():
		}
	}
	return err
}

// unsaved returns what an autosave must hold, or nil.
func (d *openDocument) unsaved() *project.Unsaved {
	if !d.dirty() {
		return nil
	}
	base := d.base
	return &project.Unsaved{State: d.State, Origin: cmp.Or(d.ProjectPath, d.ImagePath), Base: &base}
}

func (rc *recoverer) keepUnsaved() { rc.keepAutosave(rc.w.open.unsaved(), nil) }

// keepAutosave replaces the autosave. Once that is written, outdated is deleted.
func (rc *recoverer) keepAutosave(work *project.Unsaved, outdated *project.Recovery) {
	if !rc.autosave.put(work, outdated) {
		return
	}
	rc.w.lanes.autosaves.run(func() error { return rc.autosave.flush(rc.w.ctx) }, func(err error) {
		if err != nil {
			rc.w.Say("Autosave failed, so save soon: " + err.Error())
		}
	})
}
