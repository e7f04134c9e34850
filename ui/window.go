// Package ui is the window. It only wires parts together: each, in a package of
// its own below internal, is given the state that it shows and the commands
// that it may send. All of it runs on Fyne's goroutine.
package ui

import (
	"context"
	"fmt"
	"path/filepath"

	"fyne.io/fyne/v2"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/studio"
	"scribblecut/app/view"
	"scribblecut/app/workspace"
	"scribblecut/internal/parallel"
	"scribblecut/ui/internal/dialogs"
	"scribblecut/ui/internal/kit"
)

// A window connects one workspace and one session to the parts.
type window struct {
	app     fyne.App
	host    *dialogs.Host
	stop    context.CancelFunc
	threads int
	memory  memory

	work    *workspace.Workspace
	shown   workspace.View
	session *session.Session

	tools     *studio.Tools
	display   *studio.Display
	player    *studio.Player
	navigator *studio.Navigator
	parts
}

// newWindow keeps autosaves below home. dispatch runs a function on Fyne's goroutine.
func newWindow(application fyne.App, threads int, home string, dispatch func(func())) *window {
	parallel.MakeRoom()
	ctx, stop := context.WithCancel(context.Background())
	binder := kit.NewBinder(ctx, application.NewWindow("Scribblecut"), dispatch)
	w := &window{app: application, host: &dialogs.Host{Binder: binder}, stop: stop, threads: threads}
	w.memory = memory{Preferences: application.Preferences()}
	application.Settings().SetTheme(kit.NewTheme(w.memory.String(prefTheme)))

	w.session = session.Start(threads)
	w.navigator = new(studio.Navigator)
	w.tools = studio.NewTools()
	w.display = studio.NewDisplay()
	w.display.Hover = !w.memory.Bool(prefNoHover)
	w.player = studio.NewPlayer(w.session, w.memory.pace())
	w.work = workspace.New(workspace.Config{Home: home, Threads: threads, Post: binder.Post, Changed: w.workChanged, Await: w.session.Await})
	w.shown = w.work.View()

	w.buildParts()
	w.connect()
	binder.Sync()
	go w.receiveFrames()
	return w
}

// connect takes the events of the window itself.
func (w *window) connect() {
	w.host.Fail = w.host.Error
	w.host.BeforeShow = w.canvas.EndGesture
	w.host.OnKey = w.menus.TypedKey
	w.host.OnFocus = w.panel.Reveal
	w.host.OnUser = w.studioChanged
	w.host.OnSync(w.showTitle)
	w.host.OnSync(func() { w.asker.Show(w.shown.Question, w.shown.Task) })

	frame := w.host.Window
	frame.Resize(w.memory.size())
	frame.SetMaster()
	frame.SetCloseIntercept(func() { w.host.FromUser(w.quit) })
	frame.SetOnDropped(w.dropped)
	w.app.Settings().AddListener(func(fyne.Settings) { w.canvas.Redraw() })
	w.app.Lifecycle().SetOnExitedForeground(w.menus.ReleaseKeys)
	w.app.Lifecycle().SetOnEnteredForeground(func() {
		if !w.host.Covered() {
			w.work.CheckImage()
		}
	})
}

func (w *window) dropped(_ fyne.Position, items []fyne.URI) {
	if len(items) > 0 {
		w.openFromOutside(filepath.FromSlash(items[0].Path()))
	}
}

func (w *window) openFromOutside(path string) {
	if !w.host.Covered() {
		w.host.FromUser(func() { w.work.Open(path) })
	}
}

func (w *window) showTitle() {
	title := "Scribblecut"
	if w.shown.Source != nil {
		title = w.shown.Title + " - " + title
	}
	if w.shown.Dirty {
		title = "*" + title
	}
	if title != w.host.Window.Title() {
		w.host.Window.SetTitle(title)
	}
}

func (w *window) scene() view.Scene {
	return view.Scene{State: w.shown.State, Frame: w.player.Frame(), Style: w.display.Style}
}

// workChanged passes the workspace's state on. The picture comes first, and the controls follow.
func (w *window) workChanged() {
	before := w.shown
	w.shown = w.work.View()
	if w.shown.Source != before.Source {
		w.meetImage(before)
	}
	if !w.shown.Labels.Has(w.tools.Label) {
		w.tools.Label = document.Foreground
	}
	if w.shown.Picked != nil && w.shown.Picked != before.Picked {
		w.tools.Choose(w.shown.Picked.Label, w.shown.Labels)
	}
	if w.shown.Recent != before.Recent {
		w.memory.remember(w.shown.Recent)
		w.menus.Set(w.actions())
	}

	w.player.Follow(w.shown)
	if w.shown.Source != nil && !w.shown.Same(before.State) {
		w.canvas.Redraw()
	}
	w.host.SyncSoon()
}

// meetImage resets the tools and the view, but keeps what still fits within a folder or a stack.
func (w *window) meetImage(before workspace.View) {
	now := w.shown
	sameFolder := now.Folder != nil && before.Folder != nil && now.Folder.Folder == before.Folder.Folder
	related := sameFolder || now.Serial == before.Serial
	resized := before.Source == nil || now.Source.Size() != before.Source.Size()

	w.canvas.DropGesture()
	w.display.Meet(now.Source, related)
	if now.Source.IsVolume() {
		w.navigator.Meet(now.State)
	}
	if resized {
		w.tools.SuitImage(now.Panes()[0].Extent())
	}
	if !related {
		w.tools.Tool = studio.Brush
		w.tools.Label = document.Foreground
		w.memory.outputFolder = ""
	}
	if resized || !related {
		w.canvas.Fit()
	}
}

// studioChanged follows whatever the user may have done to the display or the playback.
func (w *window) studioChanged() {
	w.player.Carry(w.display)
	w.memory.keep(w.player.Pace(), w.charts.Large.Visible(), w.display.Hover)
	w.canvas.Redraw()
}

// receiveFrames has at most one frame waiting for Fyne at a time. A solve that
// is being watched waits for its frames to be taken, and so for the window to appear.
func (w *window) receiveFrames() {
	select {
	case <-w.canvas.Live():
	case <-w.host.Ctx.Done():
	}
	for frame := range w.session.Frames() {
		w.host.PostAndWait(func() { w.showFrame(frame) })
	}
}

func (w *window) showFrame(frame *session.Frame) {
	fault := w.player.Receive(frame)
	if fault != nil {
		w.host.Message("No result", fmt.Sprintf("%v\n\nYour strokes are unchanged.", fault))
	}
	w.work.Solved(frame.State, frame.Record)
	w.canvas.Redraw()
	w.host.Sync()
}

func (w *window) quit() {
	w.canvas.EndGesture()
	w.work.Quit(func() {
		w.memory.keepSize(w.host.Window.Canvas().Size())
		w.host.Window.Close()
	})
}

// shutDown runs once the window has gone, even after a panic.
func (w *window) shutDown() {
	w.stop()
	w.work.Close()
	w.session.Close()
}
