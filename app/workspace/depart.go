package workspace

import "fmt"

// A departure is a command that needs the open document to be safe first.
type departure struct {
	action  func()
	discard bool // the user has given up the unsaved work
}

// depart runs action once nothing would be lost. It replaces an earlier departure that still waits.
func (w *Workspace) depart(action func()) {
	w.EndStroke()
	w.departure = &departure{action: action}
	w.settle()
}

// proceed takes the departure one step further, unless something is under way.
// It is called again when that has ended.
func (w *Workspace) proceed() {
	d := w.departure
	if d == nil || w.loading || w.saving > 0 || len(w.tasks) > 0 || len(w.questions) > 0 {
		return
	}
	switch {
	case w.open == nil || d.discard || !w.open.dirty():
		w.departure = nil
		d.action()
	case w.folder != nil:
		w.save()
	default:
		w.ask("Save your work?", fmt.Sprintf("The strokes on %s are not saved.", w.open.Source.Name),
			choice{"Cancel", w.stay}, choice{"Discard", w.discard}, choice{"Save", w.save})
	}
}

// stay calls off the departure, if there is one.
func (w *Workspace) stay() {
	w.departure = nil
	if w.folder != nil {
		w.folder.wanted = w.folder.view.Current
	}
}

func (w *Workspace) discard() {
	if w.departure != nil {
		w.departure.discard = true
	}
}

// Quit calls leave once the work is saved or knowingly discarded.
func (w *Workspace) Quit(leave func()) {
	w.depart(func() {
		w.loading = true // nothing can be edited any more
		w.keepAutosave(nil, nil)
		leave()
	})
}
