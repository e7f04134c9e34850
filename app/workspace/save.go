package workspace

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// Save writes the document to its project file, and asks for one if it has none.
// It accepts a network's or a lesson's proposal, which a folder would otherwise not keep.
func (w *Workspace) Save() {
	if w.editable() && !w.putOff(w.Save) {
		w.edit(func(d *document.Document) {
			d.Accepted = d.Accepted || d.InFolder && d.Blank() && (d.Recognised != nil || d.Lesson != nil)
		})
		w.save()
	}
	w.settle()
}

// SaveAs asks where to write the document. In a folder that makes a copy, and
// the image's own project is still saved as usual.
func (w *Workspace) SaveAs() {
	if w.editable() && !w.putOff(w.SaveAs) {
		w.askWhereToSave(nil)
	}
	w.settle()
}

func (w *Workspace) save() {
	d := w.open
	if d.store == nil {
		w.askWhereToSave(nil)
		return
	}
	w.saveWith(d.store, d.store.save, nil)
}

// saveWith queues a snapshot of the document for a store. If write succeeds, a
// new store becomes the document's own, and then is called unless it is nil.
func (w *Workspace) saveWith(s *store, write func(project.Project) error, then func()) {
	d := w.open
	shown, snapshot, keepsResult := d.State, d.snapshot(), d.keepsResult()
	isNew := d.store != s
	finished := false
	var base project.Base

	w.onSaveLane(func() error {
		if keepsResult {
			snapshot = w.config.withResult(w.ctx, snapshot, shown)
		}
		err := write(snapshot)
		finished = s.folder != nil && isFinished(s.path)
		base = s.base()
		return err
	}, func(err error) {
		if err == nil && isNew {
			d.moveTo(s)
		}
		if d.store == s {
			d.base = base // even a save that failed may have written one of its files
			d.savedTooEarly = err == nil && keepsResult && !snapshot.ResultStands()
			w.markProgress(base.Project != safefile.Absent, finished)
		}
		if err != nil {
			w.saveFailed(s, err)
		} else if d.store == s {
			w.saved(shown, then)
		}
		w.keepUnsaved()
	})
}

func (d *openDocument) moveTo(s *store) {
	d.store = s
	d.projectPath = s.path
	d.folder = nil
	d.InFolder = false
}

func (w *Workspace) saved(state document.State, then func()) {
	w.open.saved = state
	w.message = "Saved " + w.open.projectPath
	if w.folder == nil {
		w.recent = w.open.projectPath
	}
	if then != nil {
		then()
	}
}

// onSaveLane does work that the document must stay open for.
func (w *Workspace) onSaveLane(work func() error, done func(error)) {
	w.saving++
	w.background(w.lanes.saves, work, func(err error) {
		w.saving--
		done(err)
	})
}

func (w *Workspace) saveFailed(s *store, err error) {
	if slices.ContainsFunc(w.questions, func(q *Question) bool { return q.about == s }) {
		return
	}
	clash, isConflict := errors.AsType[*conflict](err)
	if isConflict {
		w.askAboutConflict(s, clash).about = s
		return
	}

	choices := []choice{{"Cancel", w.stay}}
	if w.departure != nil {
		choices = append(choices, choice{"Discard", w.discard})
	}
	choices = append(choices,
		choice{"Save elsewhere…", func() { w.askWhereToSave(w.departure) }},
		choice{"Try again", func() { w.saveWith(s, s.save, nil) }})
	text := fmt.Sprintf("%v. Any earlier file is unchanged, and your strokes are still here.", err)
	w.ask("The work is not saved", text, choices...).about = s
}

func (w *Workspace) askAboutConflict(s *store, clash *conflict) *Question {
	text := fmt.Sprintf("%s was changed by another window or program, so your version is in %s. "+
		"Whichever you go on with, the other is kept as a copy.", filepath.Base(s.path), clash.copyPath)
	return w.ask("There are two versions", text,
		choice{"Decide later", w.stay},
		choice{"Use the other", func() { w.yield(s) }},
		choice{"Use mine", func() { w.overrule(s) }})
}

func (w *Workspace) overrule(s *store) {
	var copyPath string
	w.saveWith(s, func(p project.Project) (err error) {
		copyPath, err = s.overrule(p)
		return err
	}, func() {
		if copyPath != "" {
			w.message = "Saved. The other version is in " + copyPath
		}
	})
}

// yield brings the copy up to date, and then leaves the document for the other version.
func (w *Workspace) yield(s *store) {
	shown, snapshot := w.open.State, w.open.snapshot()
	w.onSaveLane(func() error { return s.saveAside(snapshot) }, func(err error) {
		_, written := errors.AsType[*conflict](err)
		if !written {
			w.saveFailed(s, err)
			return
		}
		if w.departure == nil {
			w.departure = &departure{action: func() { w.reopen(s.path) }}
		}
		w.leaveWith(w.departure, shown)
	})
}

// leaveWith lets a departure go on now that a copy is written, unless the work has moved on since.
func (w *Workspace) leaveWith(d *departure, copied document.State) {
	if d != nil && w.open.SameWork(copied) {
		d.discard = true
	}
}

// askWhereToSave asks for a project file. If rescuing is not nil, a copy is enough for that departure.
func (w *Workspace) askWhereToSave(rescuing *departure) {
	q := w.ask("Save project", "")
	q.FileName = safefile.Stem(w.open.Source.Name) + project.Extension
	q.withPath = func(target Target) {
		if target.Path == "" {
			w.stay()
		} else {
			w.saveTo(target, rescuing)
		}
	}
}

func (w *Workspace) saveTo(target Target, rescuing *departure) {
	d := w.open
	if d.store != nil && samePath(target.Path, d.store.path) {
		w.save()
		return
	}
	w.confirmTarget(target, func(stamp safefile.Stamp) {
		s := &store{disk: w.disk, path: target.Path, stamp: stamp}
		if w.folder == nil {
			w.saveWith(s, s.save, nil)
		} else {
			w.saveCopy(s, rescuing)
		}
	})
}

// samePath needs no disk. Any other way to the same file is refused as a source.
func samePath(a, b string) bool { return filepath.Clean(a) == filepath.Clean(b) }

func (w *Workspace) saveCopy(s *store, rescuing *departure) {
	shown, snapshot := w.open.State, w.open.snapshot()
	w.onSaveLane(func() error { return s.put(snapshot, s.stamp) }, func(err error) {
		if err != nil {
			w.stay()
			w.fail(err)
			return
		}
		w.message = "Saved a copy as " + s.path
		w.leaveWith(rescuing, shown)
	})
}

// confirmTarget refuses a source, asks before it lets another file be replaced,
// and then gives the stamp of what is there.
func (w *Workspace) confirmTarget(target Target, then func(safefile.Stamp)) {
	from, image := w.open.origin, w.open.Source.Data
	stamp := safefile.Absent
	w.onSaveLane(func() (err error) {
		err = from.sources(image).Spare(target.Path)
		if err == nil && safefile.IsFile(target.Path) {
			stamp, err = safefile.StampAt(target.Path)
		}
		return err
	}, func(err error) {
		switch {
		case err != nil:
			w.stay()
			w.fail(err)
		case stamp == safefile.Absent || target.Confirmed:
			then(stamp)
		default:
			w.ask("Replace the file?", target.Path+" already exists.", choice{"Cancel", w.stay}, choice{"Replace", func() { then(stamp) }})
		}
	})
}
