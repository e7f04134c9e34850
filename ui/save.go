package ui

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// fileState is how the document relates to files.
type fileState struct {
	saved                                document.State // what the files hold
	imagePath, projectPath, scribblePath string
	recent                               string // what to list under recent files
	outputFolder                         string
	recovery                             *project.Recovery // where the document came from, if from a crash
}

func (f fileState) inputs() []string { return []string{f.imagePath, f.projectPath, f.scribblePath} }

func (e *editor) outputFolder() string {
	if path := cmp.Or(e.file.imagePath, e.file.projectPath); path != "" {
		return cmp.Or(e.file.outputFolder, filepath.Dir(path))
	}
	return cmp.Or(e.file.outputFolder, e.lastFolder())
}

// dirty reports whether there is work to lose. Sliders moved on a bare image are none.
func (e *editor) dirty() bool {
	if e.doc == nil {
		return false
	}
	saved := e.file.saved
	if e.file.projectPath == "" {
		saved.Settings = e.doc.Settings
	}
	return !e.doc.Same(saved)
}

func (e *editor) title() string {
	if e.doc == nil {
		return "Scribblecut"
	}
	name := e.doc.Source.Name
	if e.folder != nil {
		name += fmt.Sprintf(" (%d of %d)", e.folder.current+1, len(e.folder.Names))
	} else if e.file.projectPath != "" {
		name = filepath.Base(e.file.projectPath)
	}
	if e.dirty() {
		name = "*" + name
	}
	return name + " - Scribblecut"
}

func (e *editor) keepUnsaved() {
	if e.dirty() {
		e.autosaver.Keep(&project.Unsaved{State: e.doc.State, Origin: cmp.Or(e.file.projectPath, e.file.imagePath), Replaces: e.file.recovery})
	} else {
		e.autosaver.Keep(nil)
	}
}

// afterSaving goes on once nothing would be lost, asking the user if need be.
func (e *editor) afterSaving(then func()) {
	e.canvas.endGesture()
	if !e.dirty() {
		then()
		return
	}
	save := func() { e.save(func() { e.afterSaving(then) }) }
	if e.folder != nil && !e.folder.unwritable {
		save()
		return
	}
	e.question("Save your work?", paragraph(fmt.Sprintf("The strokes on %s are not saved.", e.doc.Source.Name)),
		answer{text: "Cancel"}, answer{"Discard", then}, answer{"Save", save})
}

func (e *editor) save(then func()) {
	if e.file.projectPath == "" || e.folder != nil && e.folder.unwritable {
		e.saveAs(then)
	} else {
		e.saveTo(e.file.projectPath, then)
	}
}

func (e *editor) saveAs(then func()) {
	if e.doc == nil {
		return
	}
	name := newField(safefile.Stem(e.doc.Source.Name) + project.Extension)
	e.askPath("Save project", name, func() string { return project.Extension }, nil, []string{e.file.imagePath, e.file.scribblePath}, func(path string) { e.saveTo(path, then) })
}

// snapshot returns the document, with the result if that is of full size.
func (e *editor) snapshot() project.Project {
	p := project.Project{State: e.doc.State}
	if f := e.frame; f != nil && !f.Preview {
		p.Result = f.Map
	}
	return p
}

// saveTo writes in the background, one save after the other so that the newest wins.
func (e *editor) saveTo(path string, then func()) {
	if e.saving {
		e.nextSave = func() { e.saveTo(path, then) }
		return
	}
	p, folder, inFolder, finished := e.snapshot(), e.folder, e.folder != nil && path == e.file.projectPath, false
	recovered, index := e.file.recovery != nil, 0
	if inFolder {
		index = folder.current
	}
	e.saving = true
	e.background(func() (err error) {
		ctx := context.Background() // a save that has begun is finished, even if the window closes
		if inFolder {
			finished, err = folder.Save(ctx, index, p)
			return err
		} else if recovered {
			_ = os.Mkdir(filepath.Dir(path), 0o777) // a folder's first work may have been lost before its subfolder was made
		}
		return safefile.Write(ctx, path, p.Encode)
	}, func(err error) {
		next := e.nextSave
		if e.saving, e.nextSave = false, nil; inFolder {
			folder.unwritable, folder.finished[index] = err != nil, finished || err != nil && folder.finished[index]
			e.strip.list.RefreshItem(index)
		}
		if err != nil {
			e.showError(fmt.Errorf("%w. Any earlier file is unchanged, and your strokes are still here", err))
			return
		}
		if e.doc.Source == p.Source {
			e.saved(p.State, path)
		}
		for _, do := range []func(){then, next} {
			if do != nil {
				do()
			}
		}
	})
}

func (e *editor) saved(state document.State, path string) {
	if e.file.saved = state; e.folder == nil {
		e.file.projectPath = path
		e.remember(path)
	}
	e.keepUnsaved()
	e.status.say("Saved " + path)
	e.sync()
}
