package workspace

import (
	"cmp"
	"fmt"
	"os"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// unknownStamp matches no file, so a save finds a conflict wherever there is one.
const unknownStamp safefile.Stamp = "unknown"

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

func (w *Workspace) offerRecovery() {
	root := w.recoveryRoot()
	var found []*project.Recovery
	w.background(w.lanes.reads, func() error {
		found = project.Recoveries(root)
		return nil
	}, func(error) {
		w.offered = found
		w.askAboutRecovery()
	})
}

func (w *Workspace) askAboutRecovery() {
	if len(w.offered) == 0 {
		return
	}
	r := w.offered[0]
	what, when := cmp.Or(r.Origin, "an image that has no file"), r.Time.Format("2 January, 15:04")
	w.ask("Recover your strokes?", fmt.Sprintf("Scribblecut ended with unsaved work on %s, from %s.", what, when),
		choice{"Later", w.releaseOffered},
		choice{"Discard", func() { w.discardRecovery(r) }},
		choice{"Recover", func() { w.recover(r) }})
}

// releaseOffered leaves the work that was offered for another start.
func (w *Workspace) releaseOffered() {
	for _, r := range w.offered {
		r.Release()
	}
	w.offered = nil
}

func (w *Workspace) discardRecovery(r *project.Recovery) {
	w.offered = w.offered[1:]
	w.background(w.lanes.reads, func() error {
		r.Discard(w.disk)
		return nil
	}, func(error) { w.askAboutRecovery() })
}

func (w *Workspace) recover(r *project.Recovery) {
	w.departure = &departure{action: func() {
		serial := w.serial
		w.load("Opening the recovered work…", func() (arrival, error) { return readRecovery(r) }, func() {
			if w.serial != serial {
				w.offered = w.offered[1:] // the autosave has it now
			}
			w.releaseOffered()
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
	a.imagePath = work.Origin
	if project.HasProjectName(work.Origin) {
		a.origin = projectOrigin(work.Origin, work.Source.Name)
		a.folderView = viewAround(a.origin)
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
func guessBase(r *project.Recovery, o Opened) project.Base {
	base := project.Base{Project: unknownStamp}
	if o.folder == nil {
		return base
	}
	// Labels saved since the crash win, and earlier ones lose.
	own := project.SharedOf(o.State)
	base.Folder = &own
	info, err := os.Stat(o.folder.SharedPath())
	if err != nil || info.ModTime().After(r.Time) {
		return base
	}
	current, _, _ := o.folder.ReadShared() // saving tells if it is damaged
	base.Folder = cmp.Or(current, &own)
	return base
}
