package workspace

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/project"
)

// An arrival is a document that has been read and is about to be shown.
type arrival struct {
	input.Opened
	folderView *FolderView // nil unless it opens as part of a folder
	recent     string
	message    string
	recovered  *recovered
}

// Start opens what the program was started with, and then offers work left by a crash.
func (w *Workspace) Start(request input.Request) {
	w.load("Opening…", func() (arrival, error) {
		if request.Path == "" {
			return readSample(project.Samples()[0], request)
		}
		return readPath(request)
	}, w.offerRecovery)
	w.settle()
}

// Open is the one way in for dialogs, drops and recent files.
func (w *Workspace) Open(path string) { w.depart(func() { w.reopen(path) }) }

func (w *Workspace) reopen(path string) { w.openRequest(input.Request{Path: path}) }

func (w *Workspace) openRequest(request input.Request) {
	w.load("Opening "+filepath.Base(request.Path)+"…", func() (arrival, error) { return readPath(request) }, nil)
}

// OpenSample opens one of the built-in images.
func (w *Workspace) OpenSample(sample project.Sample) {
	w.depart(func() {
		w.load("Opening "+sample.Title+"…", func() (arrival, error) { return readSample(sample, input.Request{}) }, nil)
	})
}

func readSample(sample project.Sample, request input.Request) (arrival, error) {
	p, err := sample.Open()
	if err != nil {
		return arrival{}, err
	}
	request.Path = p.Source.Name
	o, err := input.Opened{Project: p}.ChangedBy(request)
	return arrival{Opened: o, message: sample.Advice}, err
}

func readPath(request input.Request) (a arrival, err error) {
	path, err := filepath.Abs(request.Path)
	if err != nil {
		return a, err
	}
	if imageio.IsDICOM(path) && !imageio.IsDICOMIndex(path) && request.Series == 0 {
		if series := imageio.SeriesOf(path); series > 0 { // a file dialog cannot choose a series in any other way
			path, request.Reading, request.Series = filepath.Dir(path), imageio.AsVolume, series
		}
	}
	request.Path = path
	if request.IsFolderOfImages() {
		a, err = readFolder(path)
	} else {
		a, err = readOne(request)
	}
	if err != nil {
		return a, unopened{err, request}
	}

	a.recent = path
	request.Path, request.Name = cmp.Or(a.ImagePath, path), a.Member
	a.Opened, err = a.ChangedBy(request)
	if err == nil && a.ProjectPath == "" {
		for _, doubt := range a.Doubts() {
			a.Notes = append(a.Notes, a.Source.Name+": "+doubt)
		}
	}
	if line := a.Imported.String(); line != "" {
		a.Notes = append(a.Notes, line)
	}
	if len(a.Notes) > 0 {
		a.message = strings.Join(a.Notes, ". ")
	}
	if err == nil {
		err = a.Mend(context.Background(), 0)
	}
	return a, err
}

func readOne(request input.Request) (a arrival, err error) {
	a.Opened, err = new(input.Reader).ReadFile(request)
	if err != nil {
		return a, err
	}
	a.folderView = viewAround(a.Origin)
	if a.ProjectPath == "" && a.Source.Pages > 1 && !a.Source.IsVolume() {
		a.message = fmt.Sprintf("This file has %d pages, and page %d is shown. The side panel turns them, or opens them as one volume.",
			a.Source.Pages, a.Source.Page)
	}
	return a, nil
}

// load reads a document in the background. Editing waits meanwhile, since it
// would change what is about to be replaced.
func (w *Workspace) load(message string, read func() (arrival, error), then func()) {
	w.loading = true
	w.message = message
	var a arrival
	task := &Task{Title: strings.TrimSuffix(message, "…")}
	task.Cancel = func() { // reading cannot be interrupted, so what it gives is dropped
		if w.opening == task {
			w.opening, w.loading, w.message = nil, false, ""
			w.settle()
		}
	}
	w.opening = task
	w.background(w.lanes.reads, func() (err error) {
		a, err = read()
		return err
	}, func(err error) {
		if w.opening != task {
			return
		}
		w.opening, w.loading, w.message = nil, false, ""
		if err != nil {
			w.failToOpen(err)
		} else {
			w.folder = newOpenFolder(a.folderView)
			w.adopt(a)
		}
		if then != nil {
			then()
		}
	})
}

// adopt replaces the open document.
func (w *Workspace) adopt(a arrival) {
	d := &openDocument{Document: document.New(a.State), Origin: a.Origin, saved: a.OnDisk, wantedPage: a.Source.Page}
	d.solved = map[int]solvedPage{}
	d.InFolder = a.Folder != nil
	if a.ProjectPath == "" {
		d.saved = a.State // all of it is in the files that it came from
	} else {
		d.store = w.newStore(a.Origin, a.OnDisk)
	}
	if a.TrainingSamples != nil && a.Blank() && a.message == "" {
		a.message = "This is what the other images have taught. Dab where it is wrong, or accept it with Ctrl+S."
	}
	var outdated *project.Recovery
	if a.recovered != nil {
		outdated = a.recovered.from
		a.recovered.restore(d)
	}
	if d.store != nil {
		d.base = d.store.base()
	}

	d.meetNetwork()
	w.open = d
	w.waiting = nil
	w.serial++
	w.message = a.message
	if a.recent != "" {
		w.recent = a.recent
	}
	w.keepAutosave(d.unsaved(), outdated)
	if a.Changed != nil {
		w.askAboutImage(a.Changed, nil)
	}
}

func (w *Workspace) newStore(o input.Origin, onDisk document.State) *store {
	return &store{
		disk: w.disk, path: o.ProjectPath, folder: o.Folder, imagePath: o.ImagePath,
		stamp: o.Stamp, marks: onDisk, shared: project.SharedOf(onDisk),
	}
}
