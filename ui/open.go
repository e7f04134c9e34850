package ui

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"scribblecut/app/cli"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/session"
	"scribblecut/app/view"
	"scribblecut/internal/safefile"
)

// An opening is a document that has been read and is about to be shown.
type opening struct {
	project.Project
	file    fileState
	folder  *folderState
	message string
}

func (e *editor) start(launch cli.Launch) {
	e.load("Opening…", func() (o opening, err error) {
		if launch.Path == "" {
			o, err = readSample(project.Samples()[0])
		} else {
			o, err = readPath(launch.Path, launch.Page)
		}
		if err == nil && launch.Scribbles != "" {
			o.State, err = o.WithScribbleFile(launch.Scribbles, launch.Colours)
			o.file.scribblePath = launch.Scribbles
		}
		if err == nil && launch.Adjust != nil {
			err = launch.Adjust(&o.State)
		}
		if o.file.projectPath == "" {
			o.file.saved = o.State // all of it is in the files it came from
		}
		return o, err
	}, e.offerRecovery)
}

func readSample(sample project.Sample) (opening, error) {
	p, err := sample.Open()
	return opening{Project: p, file: fileState{saved: p.State}, message: "Paint on the photo: left drag adds to the object, right drag removes. Or drop your own image here."}, err
}

// readPath is the one way in for arguments, drops and dialogs.
func readPath(path string, page int) (opening, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return opening{}, err
	} else if safefile.IsDir(path) {
		return readFolder(path)
	}
	p, isProject, err := project.Open(path, page)
	o := opening{Project: p, file: fileState{saved: p.State, imagePath: path, recent: path}}
	if isProject {
		o.file.imagePath, o.file.projectPath = "", path
	} else if err == nil && p.Source.Pages > 1 {
		o.message = fmt.Sprintf("This file has %d pages, and page %d is shown. Choose another in the side panel.", p.Source.Pages, p.Source.Page)
	}
	return o, err
}

// load reads a document in the background. Editing waits meanwhile, since it
// would change what is about to be replaced.
func (e *editor) load(message string, read func() (opening, error), then func()) {
	e.canvas.endGesture()
	e.loading = true
	e.status.say(message)
	var o opening
	e.background(func() (err error) {
		o, err = read()
		return err
	}, func(err error) {
		e.loading = false
		if e.status.say(o.message); err != nil {
			e.showError(err)
		} else {
			e.adopt(o)
		}
		if then != nil {
			then()
		}
	})
}

func (e *editor) adopt(o opening) {
	size := o.Source.Display.Rect.Max
	if e.doc == nil || size != e.canvas.imageSize() {
		e.setBrush(float64(max(size.X, size.Y)) / 80)
		e.canvas.fitted = true
	}
	if o.folder == nil || o.folder != e.folder {
		e.label, e.tool, e.canvas.fitted = document.Foreground, brushTool, true
	}
	e.canvas.gesture = idle
	e.doc, e.file, e.frame, e.style.Levels = document.New(o.State), o.file, nil, view.Levels{}
	if o.Result != nil { // until the solver has caught up
		e.frame = &session.Frame{State: o.State, Width: size.X, Height: size.Y, Map: o.Result, IDs: append(o.Scribbles.Used(), document.Foreground, document.Background)}
	}
	e.folder = o.folder
	e.strip.update()
	e.remember(o.file.recent)
	e.documentChanged()
	e.sync()
}

func (e *editor) remember(path string) {
	const mostRecent = 10
	if path == "" {
		return
	}
	prefs := e.app.Preferences()
	recent := append([]string{path}, slices.DeleteFunc(slices.Clone(prefs.StringList(prefRecent)), func(other string) bool { return other == path })...)
	prefs.SetStringList(prefRecent, recent[:min(len(recent), mostRecent)])
	prefs.SetString(prefFolder, filepath.Dir(path))
	e.menus.stale = true
}

func (e *editor) replaceWith(name string, read func() (opening, error)) {
	if !e.loading {
		e.afterSaving(func() { e.load("Opening "+name+"…", read, nil) })
	}
}

func (e *editor) openAsking(path string) {
	e.replaceWith(filepath.Base(path), func() (opening, error) { return readPath(path, 1) })
}

func (e *editor) askOpen() { e.pickFile(e.openAsking) }

// turnPage shows another page of a stack. The strokes stay if they fit it.
func (e *editor) turnPage(by int) {
	if e.doc == nil || e.loading {
		return
	}
	old, file, folder := e.doc.State, e.file, e.folder
	page := old.Source.Page + by
	if page < 1 || page > old.Source.Pages {
		return
	}
	if !e.dirty() && file.projectPath == "" {
		file.saved = document.State{}
	}
	e.load("Opening the page…", func() (opening, error) {
		state, err := document.Decode(old.Source.Name, old.Source.Data, page)
		switch {
		case err != nil:
			return opening{}, safefile.Named(old.Source.Name, err)
		case state.Source.Display.Rect == old.Source.Display.Rect:
			state.Marks = old.Marks
		case len(old.Scribbles.Used()) > 0:
			return opening{}, fmt.Errorf("page %d has another size, so the strokes do not fit it; save or clear them first", page)
		}
		if state.Settings = old.Settings; file.saved.Source == nil && file.recovery == nil {
			file.saved = state
		}
		return opening{Project: project.Project{State: state}, file: file, folder: folder}, nil
	}, nil)
}

// importScribbles replaces the strokes, as one undo step. Colours other than
// green and red become further labels.
func (e *editor) importScribbles(path string) {
	if e.doc == nil {
		return
	}
	before, after := e.doc.State, document.State{}
	e.background(func() (err error) {
		after, err = before.WithScribbleFile(path, nil)
		if unknown, ok := errors.AsType[*imageio.UnknownColours](err); ok && len(unknown.Found) <= 12 {
			colours := imageio.Colours{}
			for k, c := range unknown.Found {
				colours[c] = document.Background + 1 + uint8(k)
			}
			after, err = before.WithScribbleFile(path, colours)
		}
		return err
	}, func(err error) {
		if err != nil {
			e.showError(err)
		} else if e.doc.Source == before.Source {
			e.file.scribblePath = path
			e.edit(func(d *document.Document) {
				d.Scribbles, d.Labels = after.Scribbles, d.Labels.Including(after.Scribbles.Used()...)
			})
		}
	})
}

func (e *editor) offerRecovery() {
	var found []*project.Recovery
	e.background(func() error {
		found = project.Recoveries(e.recoveryRoot)
		return nil
	}, func(error) { e.askRecovery(found) })
}

func (e *editor) askRecovery(found []*project.Recovery) {
	if len(found) == 0 {
		return
	}
	r, rest := found[0], found[1:]
	releaseAll := func(list []*project.Recovery) {
		for _, other := range list {
			other.Release()
		}
	}
	text := fmt.Sprintf("Scribblecut ended with unsaved work on %s, from %s.", cmp.Or(r.Origin, "a sample"), r.Time.Format("2 January, 15:04"))
	e.question("Recover your strokes?", paragraph(text),
		answer{"Later", func() { releaseAll(found) }},
		answer{"Discard", func() {
			e.background(func() error { r.Discard(); return nil }, func(error) { e.askRecovery(rest) })
		}},
		answer{"Recover", func() {
			releaseAll(rest)
			e.replaceWith("the recovered work", func() (opening, error) {
				p, err := r.Open()
				o := opening{Project: p, file: fileState{imagePath: r.Origin, recovery: r}, message: "Recovered. Save to keep it."}
				if project.HasProjectName(r.Origin) {
					o.file.imagePath, o.file.projectPath = "", r.Origin
				}
				return o, err
			})
		}})
}
