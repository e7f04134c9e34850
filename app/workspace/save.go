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

// The saver writes the open document, and lets it be left only once that is safe.
type saver struct {
	w         *Workspace
	saving    int        // saves that have not reported back
	departure *departure // what waits for the open document to be safe
}

// Save writes the document to its project file, and asks for one if it has none.
// It accepts a network's or a training samples's proposal, which a folder would otherwise not keep.
func (sv *saver) Save() {
	if sv.w.editable() && !sv.w.putOff(sv.Save) {
		sv.w.edit(func(d *document.Document) {
			d.Accepted = d.Accepted || d.InFolder && d.Blank() && (d.Recognised != nil || d.TrainingSamples != nil)
		})
		sv.save()
	}
	sv.w.settle()
}

// SaveAs asks where to write the document. In a folder that makes a copy, and
// the image's own project is still saved as usual.
func (sv *saver) SaveAs() {
	if sv.w.editable() && !sv.w.putOff(sv.SaveAs) {
		sv.askWhereToSave(nil)
	}
	sv.w.settle()
}

func (sv *saver) save() {
	d := sv.w.open
	if d.store == nil {
		sv.askWhereToSave(nil)
		return
	}
	sv.saveWith(d.store, d.store.save, nil)
}

// saveWith queues a snapshot of the document for a store. If write succeeds, a
// new store becomes the document's own, and then is called unless it is nil.
func (sv *saver) saveWith(s *store, write func(project.Project) error, then func()) {
	d := sv.w.open
	shown, snapshot, keepsResult := d.State, d.snapshot(), d.keepsResult()
	isNew := d.store != s
	finished := false
	var base project.Base

	sv.onSaveLane(func() error {
		if keepsResult {
			snapshot = sv.w.config.withResult(sv.w.ctx, snapshot, shown)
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
			sv.w.markProgress(base.Project != safefile.Absent, finished)
		}
		if err != nil {
			sv.saveFailed(s, err)
		} else if d.store == s {
			sv.saved(shown, then)
		}
		sv.w.keepUnsaved()
	})
}

func (d *openDocument) moveTo(s *store) {
	d.store = s
	d.ProjectPath = s.path
	d.Folder = nil
	d.InFolder = false
}

func (sv *saver) saved(state document.State, then func()) {
	sv.w.open.saved = state
	sv.w.message = "Saved " + sv.w.open.ProjectPath
	if sv.w.folder == nil {
		sv.w.recent = sv.w.open.ProjectPath
	}
	if then != nil {
		then()
	}
}

// onSaveLane does work that the document must stay open for.
func (sv *saver) onSaveLane(work func() error, done func(error)) {
	sv.saving++
	sv.w.background(sv.w.lanes.saves, work, func(err error) {
		sv.saving--
		done(err)
	})
}

func (sv *saver) saveFailed(s *store, err error) {
	if slices.ContainsFunc(sv.w.questions, func(q *Question) bool { return q.about == s }) {
		return
	}
	clash, isConflict := errors.AsType[*conflict](err)
	if isConflict {
		sv.askAboutConflict(s, clash).about = s
		return
	}

	choices := []choice{{"Cancel", sv.stay}}
	if sv.departure != nil {
		choices = append(choices, choice{"Discard", sv.discard})
	}
	choices = append(choices,
		choice{"Save elsewhere…", func() { sv.askWhereToSave(sv.departure) }},
		choice{"Try again", func() { sv.saveWith(s, s.save, nil) }})
	text := fmt.Sprintf("%v. Any earlier file is unchanged, and your strokes are still here.", err)
	sv.w.ask("The work is not saved", text, choices...).about = s
}

func (sv *saver) askAboutConflict(s *store, clash *conflict) *Question {
	text := fmt.Sprintf("%s was changed by another window or program, so your version is in %s. "+
		"Whichever you go on with, the other is kept as a copy.", filepath.Base(s.path), clash.copyPath)
	return sv.w.ask("There are two versions", text,
		choice{"Decide later", sv.stay},
		choice{"Use the other", func() { sv.yield(s) }},
		choice{"Use mine", func() { sv.overrule(s) }})
}

func (sv *saver) overrule(s *store) {
	var copyPath string
	sv.saveWith(s, func(p project.Project) (err error) {
		copyPath, err = s.overrule(p)
		return err
	}, func() {
		if copyPath != "" {
			sv.w.message = "Saved. The other version is in " + copyPath
		}
	})
}

// yield brings the copy up to date, and then leaves the document for the other version.
func (sv *saver) yield(s *store) {
	shown, snapshot := sv.w.open.State, sv.w.open.snapshot()
	sv.onSaveLane(func() error { return s.saveAside(snapshot) }, func(err error) {
		_, written := errors.AsType[*conflict](err)
		if !written {
			sv.saveFailed(s, err)
			return
		}
		if sv.departure == nil {
			sv.departure = &departure{action: func() { sv.w.reopen(s.path) }}
		}
		sv.leaveWith(sv.departure, shown)
	})
}

// leaveWith lets a departure go on now that a copy is written, unless the work has moved on since.
func (sv *saver) leaveWith(d *departure, copied document.State) {
	if d != nil && sv.w.open.SameWork(copied) {
		d.discard = true
	}
}

// askWhereToSave asks for a project file. If rescuing is not nil, a copy is enough for that departure.
func (sv *saver) askWhereToSave(rescuing *departure) {
	q := sv.w.ask("Save project", "")
	q.FileName = safefile.Stem(sv.w.open.Source.Name) + project.Extension
	q.withPath = func(target Target) {
		if target.Path == "" {
			sv.stay()
		} else {
			sv.saveTo(target, rescuing)
		}
	}
}

func (sv *saver) saveTo(target Target, rescuing *departure) {
	d := sv.w.open
	if d.store != nil && samePath(target.Path, d.store.path) {
		sv.save()
		return
	}
	sv.confirmTarget(target, func(stamp safefile.Stamp) {
		s := &store{disk: sv.w.disk, path: target.Path, stamp: stamp}
		if sv.w.folder == nil {
			sv.saveWith(s, s.save, nil)
		} else {
			sv.saveCopy(s, rescuing)
		}
	})
}

// samePath needs no disk. Any other way to the same file is refused as a source.
func samePath(a, b string) bool { return filepath.Clean(a) == filepath.Clean(b) }

func (sv *saver) saveCopy(s *store, rescuing *departure) {
	shown, snapshot := sv.w.open.State, sv.w.open.snapshot()
	sv.onSaveLane(func() error { return s.put(snapshot, s.stamp) }, func(err error) {
		if err != nil {
			sv.stay()
			sv.w.fail(err)
			return
		}
		sv.w.message = "Saved a copy as " + s.path
		sv.leaveWith(rescuing, shown)
	})
}

// confirmTarget refuses a source, asks before it lets another file be replaced,
// and then gives the stamp of what is there.
func (sv *saver) confirmTarget(target Target, then func(safefile.Stamp)) {
	from, image := sv.w.open.Origin, sv.w.open.Source.Data
	stamp := safefile.Absent
	sv.onSaveLane(func() (err error) {
		err = from.Sources(image).Spare(target.Path)
		if err == nil && safefile.IsFile(target.Path) {
			stamp, err = safefile.StampAt(target.Path)
		}
		return err
	}, func(err error) {
		switch {
		case err != nil:
			sv.stay()
			sv.w.fail(err)
		case stamp == safefile.Absent || target.Confirmed:
			then(stamp)
		default:
			sv.w.ask("Replace the file?", target.Path+" already exists.", choice{"Cancel", sv.stay}, choice{"Replace", func() { then(stamp) }})
		}
	})
}
