package ui

import (
	"context"
	"errors"
	"image"
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/app/session"
	"scribblecut/app/view"
	"scribblecut/internal/guard"
	"scribblecut/internal/parallel"
)

// The keys of what is remembered between runs.
const (
	prefWidth  = "width"
	prefHeight = "height"
	prefTheme  = "theme"
	prefFolder = "folder"
	prefRecent = "recent"
	prefChart  = "chart"
)

// An editor is the window with its one document.
type editor struct {
	app      fyne.App
	window   fyne.Window
	dispatch func(func()) // runs a function on Fyne's goroutine
	threads  int

	ctx     context.Context
	stop    context.CancelFunc
	writers sync.WaitGroup // background work that must end before the process does

	session      *session.Session
	autosaver    *project.Autosaver
	recoveryRoot string

	doc      *document.Document // nil until something is open
	file     fileState
	folder   *folderState // nil unless a folder is open
	frame    *session.Frame
	controls session.Controls
	style    view.Style
	label    uint8 // the one being painted
	tool     tool
	brush    float64 // its diameter in image pixels
	loading  bool
	saving   bool
	nextSave func() // asked for during the save under way

	canvas  *imageCanvas
	status  *statusBar
	labels  *labelList
	chart   *liveChart
	strip   *strip
	menus   *menus
	syncers []func() // each makes a control show the current state
	syncing bool
}

func newEditor(application fyne.App, threads int, recoveryRoot string, dispatch func(func())) *editor {
	parallel.MakeRoom()
	e := &editor{
		app: application, window: application.NewWindow("Scribblecut"), dispatch: dispatch, threads: threads,
		session: session.Start(threads), recoveryRoot: recoveryRoot, label: document.Foreground, brush: 8, style: view.Style{Opacity: 0.35},
	}
	e.ctx, e.stop = context.WithCancel(context.Background())
	e.autosaver = project.NewAutosaver(recoveryRoot, func(err error) { e.post(func() { e.status.say(err.Error()) }) })
	application.Settings().SetTheme(newTheme(application.Preferences().String(prefTheme)))
	e.canvas, e.status, e.labels, e.chart, e.strip = newImageCanvas(e), newStatusBar(e), newLabelList(e), newLiveChart(e), newStrip(e)
	e.menus = newMenus(e)

	middle := container.NewBorder(nil, e.chart.content, e.strip.content, nil, e.canvas)
	e.window.SetContent(container.NewBorder(e.toolBar(), container.NewVBox(widget.NewSeparator(), e.status.content), nil, e.sidePanel(), middle))
	prefs := application.Preferences()
	e.window.Resize(fyne.NewSize(float32(prefs.FloatWithFallback(prefWidth, 1024)), float32(prefs.FloatWithFallback(prefHeight, 640))))
	e.window.SetMaster()
	e.window.SetCloseIntercept(e.quit)
	e.window.SetOnDropped(func(_ fyne.Position, items []fyne.URI) {
		if len(items) > 0 {
			e.guarded(func() { e.openAsking(items[0].Path()) })
		}
	})
	application.Settings().AddListener(func(fyne.Settings) { e.canvas.redraw() })
	e.sync()
	go e.receiveFrames()
	return e
}

func (e *editor) quit() {
	e.afterSaving(func() {
		size := e.window.Canvas().Size()
		e.app.Preferences().SetFloat(prefWidth, float64(size.Width))
		e.app.Preferences().SetFloat(prefHeight, float64(size.Height))
		e.autosaver.Keep(nil)
		e.window.Close()
	})
}

// shutDown runs once the window has gone, even after a panic.
func (e *editor) shutDown() {
	e.stop()
	e.autosaver.Close()
	e.session.Close()
	e.writers.Wait()
}

// post runs a function on Fyne's goroutine. It is the only way there.
func (e *editor) post(do func()) {
	if e.ctx.Err() == nil {
		e.dispatch(func() { e.guarded(do) })
	}
}

// guarded reports a panic in the window instead of ending the program.
func (e *editor) guarded(do func()) {
	if err := guard.Run(func() error { do(); return nil }); err != nil {
		e.showError(err)
	}
}

// background runs work on another goroutine, and then done on Fyne's.
func (e *editor) background(work func() error, done func(error)) {
	e.writers.Go(func() {
		err := guard.Run(work)
		e.post(func() { done(err) })
	})
}

// receiveFrames has at most one frame waiting for Fyne at a time.
func (e *editor) receiveFrames() {
	shown := make(chan struct{}, 1)
	for frame := range e.session.Frames() {
		e.post(func() {
			defer func() { shown <- struct{}{} }()
			e.showFrame(frame)
		})
		select {
		case <-shown:
		case <-e.ctx.Done():
			return
		}
	}
}

func (e *editor) showFrame(frame *session.Frame) {
	if e.doc == nil || frame.Source != e.doc.Source {
		return
	}
	_, waiting := errors.AsType[*segment.TooFewLabels](frame.Err)
	if frame.Err != nil && !waiting && (e.frame == nil || e.frame.Err == nil || e.frame.Err.Error() != frame.Err.Error()) {
		e.showMessage("No result", frame.Err.Error()+"\n\nYour strokes are unchanged.")
	}
	e.frame = frame
	e.canvas.redraw()
	e.chart.show(frame.History)
	e.sync()
}

// edit changes the document as one undo step.
func (e *editor) edit(change func(*document.Document)) {
	e.canvas.endGesture()
	if e.amend(change) {
		e.doc.Commit()
		e.sync()
	}
}

// amend changes the document without ending the undo step, if it can be edited now.
func (e *editor) amend(change func(*document.Document)) bool {
	if e.doc == nil || e.loading {
		return false
	}
	before := e.doc.State
	if change(e.doc); !e.doc.Same(before) {
		e.status.say("")
		e.documentChanged()
	}
	return true
}

func (e *editor) documentChanged() {
	if !e.doc.Labels.Has(e.label) {
		e.label = document.Foreground
	}
	e.session.Submit(e.doc.State)
	e.keepUnsaved()
	e.canvas.redraw()
}

func (e *editor) settings() document.Settings {
	if e.doc == nil {
		return document.DefaultSettings()
	}
	return e.doc.Settings
}

func (e *editor) changeSettings(change func(*document.Settings)) {
	e.edit(func(d *document.Document) { change(&d.Settings) })
}

func (e *editor) control(change func(*session.Controls)) {
	change(&e.controls)
	e.session.Control(e.controls)
	e.sync()
}

func (e *editor) restyle(change func(*view.Style)) {
	change(&e.style)
	e.canvas.redraw()
	e.sync()
}

// onSync registers what a control does to show the current state. It must be
// cheap when nothing has changed, since it runs for every frame.
func (e *editor) onSync(update func()) { e.syncers = append(e.syncers, update) }

func (e *editor) sync() {
	if e.syncing {
		return
	}
	e.syncing = true
	defer func() { e.syncing = false }()
	if title := e.title(); title != e.window.Title() {
		e.window.SetTitle(title)
	}
	for _, update := range e.syncers {
		update()
	}
}

// fromUser runs a control's callback, unless sync caused it.
func (e *editor) fromUser(do func()) {
	if !e.syncing {
		e.guarded(do)
		e.sync()
	}
}

// unfocus takes the focus from a clicked control, which would swallow the keys.
func (e *editor) unfocus() {
	if e.window.Canvas().Overlays().Top() == nil {
		e.window.Canvas().Unfocus()
	}
}

func (e *editor) undo() { e.edit((*document.Document).Undo) }
func (e *editor) redo() { e.edit((*document.Document).Redo) }

func (e *editor) clearMarks() {
	e.edit(func(d *document.Document) {
		if d.Box = (image.Rectangle{}); len(d.Scribbles.Used()) > 0 {
			d.Scribbles = document.NewScribbles(d.Source.Width, d.Source.Height, nil)
		}
	})
}
