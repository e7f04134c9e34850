package workspace

import (
	"cmp"
	"fmt"
	"os"

	"scribblecut/app/document"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// unknownStamp matches no file, so a save finds a conflict wherever there is one.
const unknownStamp safefile.Stamp = "unknown"

// The recoverer keeps unsaved work in an autosave, and offers that of windows that have crashed.
type recoverer struct {
	w        *Workspace
	autosave *autosaver
	offered  []*project.Recovery // locked until the user has decided
}

// recovered is what an autosave knows beyond its document.
type recovered struct {
	from *project.Recovery
	base project.Base
}

// restore makes a document unsaved, against its files as they were before the crash.
func (r *recovered) restore(d *openDocument) {
	d.saved = document.State{}
	if d.store == nil {
		return
	}
	d.store.stamp = r.base.Project
	if r.base.Folder != nil {
		d.store.shared = *r.base.Folder
	}
}

func (rc *recoverer) offerRecovery() {
	root := rc.w.recoveryRoot()
	var found []*project.Recovery
	rc.w.background(rc.w.lanes.reads, func() error {
		found = project.Recoveries(root)
		return nil
	}, func(error) {
		rc.offered = found
		rc.askAboutRecovery()
	})
}

func (rc *recoverer) askAboutRecovery() {
	if len(rc.offered) == 0 {
		return
	}
	r := rc.offered[0]
	what, when := cmp.Or(r.Origin, "an image that has no file"), r.Time.Format("2 January, 15:04")
	rc.w.ask("Recover your strokes?", fmt.Sprintf("Scribblecut ended with unsaved work on %s, from %s.", what, when),
		choice{"Later", rc.releaseOffered},
		choice{"Discard", func() { rc.discardRecovery(r) }},
		choice{"Recover", func() { rc.recover(r) }})
}

// releaseOffered leaves the work that was offered for another start.
func (rc *recoverer) releaseOffered() {
	for _, r := range rc.offered {
		r.Release()
	}
	rc.offered = nil
}

func (rc *recoverer) discardRecovery(r *project.Recovery) {
	rc.offered = rc.offered[1:]
	rc.w.background(rc.w.lanes.reads, func() error {
		r.Discard(rc.w.disk)
		return nil
	}, func(error) { rc.askAboutRecovery() })
}

func (rc *recoverer) recover(r *project.Recovery) {
	rc.w.departure = &departure{action: func() {
		serial := rc.w.serial
		rc.w.load("Opening the recovered work…", func() (arrival, error) { return readRecovery(r) }, func() {
			if rc.w.serial != serial {
				rc.offered = rc.offered[1:] // the autosave has it now
			}
			rc.releaseOffered()
		})
	}}
}

func readRecovery(r *project.Recovery) (a arrival, err error) {
	work, err := r.Open()
	if err != nil {
		return a, err
	}
	a.State = work.State
	a.message = "Recovered. Save to keep it."
	a.ImagePath = work.Origin
	if project.HasProjectName(work.Origin) {
		a.Origin = input.ProjectOrigin(work.Origin, work.Source.Name)
		a.folderView = viewAround(a.Origin)
	}

	a.recovered = &recovered{from: r}
	if work.Base != nil {
		a.recovered.base = *work.Base
	} else {
		a.recovered.base = guessBase(r, a.Opened)
	}
	return a, nil
}

// guessBase stands in for the base that an autosave of version 1 lacks.
func guessBase(r *project.Recovery, o input.Opened) project.Base {
	base := project.Base{Project: unknownStamp}
	if o.Folder == nil {
		return base
	}
	// Labels saved since the crash win, and earlier ones lose.
	own := project.SharedOf(o.State)
	base.Folder = &own
	info, err := os.Stat(o.Folder.SharedPath())
	if err != nil || info.ModTime().After(r.Time) {
		return base
	}
	current, _, _ := o.Folder.ReadShared() // saving tells if it is damaged
	base.Folder = cmp.Or(current, &own)
	return base
}
