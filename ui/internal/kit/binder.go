// Package kit has what the window's parts are built from. Its controls hold no
// state: each reads its value through a function on every sync.
package kit

import (
	"context"

	"fyne.io/fyne/v2"

	"scribblecut/internal/guard"
)

// A Binder keeps a window's controls in step with the state that they show.
type Binder struct {
	Window fyne.Window
	Ctx    context.Context // ends with the window

	Fail    func(error)             // shows a panic that was caught
	OnKey   func(*fyne.KeyEvent)    // takes the keys that a focused control has no use for
	OnFocus func(fyne.CanvasObject) // brings a focused control into view
	OnUser  func()                  // follows everything that the user does

	dispatch func(func())
	tips     *tooltips
	syncers  []func()
	syncing  bool
	stale    bool // a sync is on its way
}

// NewBinder takes the function that runs another on Fyne's goroutine.
func NewBinder(ctx context.Context, window fyne.Window, dispatch func(func())) *Binder {
	b := &Binder{Window: window, Ctx: ctx, dispatch: dispatch}
	b.tips = newTooltips(b)
	return b
}

// Post runs a function on Fyne's goroutine. It is the only way there.
func (b *Binder) Post(do func()) {
	if b.Ctx.Err() == nil {
		b.dispatch(func() { b.Guarded(do) })
	}
}

// PostAndWait is Post for a goroutine that must not run ahead of the screen.
func (b *Binder) PostAndWait(do func()) {
	done := make(chan struct{})
	b.Post(func() {
		defer close(done)
		do()
	})
	select {
	case <-done:
	case <-b.Ctx.Done():
	}
}

// Guarded reports a panic in the window instead of ending the program.
func (b *Binder) Guarded(do func()) {
	err := guard.Run(func() error {
		do()
		return nil
	})
	if err != nil {
		b.Fail(err)
	}
}

// Background runs work on another goroutine, and then done on Fyne's. The
// program does not wait for it to end, so it must write no files.
func (b *Binder) Background(work func() error, done func(error)) {
	go func() {
		err := guard.Run(work)
		b.Post(func() { b.FromUser(func() { done(err) }) })
	}()
}

// OnSync registers what a control does to show the current state. It must be
// cheap when nothing has changed, since it runs for every frame.
func (b *Binder) OnSync(update func()) { b.syncers = append(b.syncers, update) }

// Sync brings every control up to date.
func (b *Binder) Sync() {
	if b.syncing {
		return
	}
	b.syncing = true
	defer func() { b.syncing = false }()
	for _, update := range b.syncers {
		update()
	}
}

// SyncSoon joins the many changes of one drag into few syncs.
func (b *Binder) SyncSoon() {
	if b.stale {
		return
	}
	b.stale = true
	b.Post(func() {
		b.stale = false
		b.Sync()
	})
}

// FromUser runs a control's callback, unless a sync caused it.
func (b *Binder) FromUser(do func()) {
	if b.syncing {
		return
	}
	b.Guarded(do)
	b.OnUser()
	b.Sync()
}

// Covered reports whether a dialog or a menu is open.
func (b *Binder) Covered() bool { return b.Window.Canvas().Overlays().Top() != nil }

// Unfocus takes the focus from a clicked control, so that Space pans again.
func (b *Binder) Unfocus() {
	if !b.Covered() {
		b.Window.Canvas().Unfocus()
	}
}

// Relayout is needed after a large part was shown or hidden.
func (b *Binder) Relayout() {
	content := b.Window.Content()
	if content != nil {
		content.Refresh()
	}
}

// ShownWhen hides an object unless a condition holds.
func (b *Binder) ShownWhen(visible func() bool, object fyne.CanvasObject) fyne.CanvasObject {
	b.OnSync(func() { SetVisible(object, visible()) })
	return object
}
