package workspace

import "fmt"

// A departure is a command that needs the open document to be safe first.
type departure struct {
	action  func()
	discard bool // the user has given up the unsaved work
}

// depart runs action once nothing would be lost. It replaces an earlier departure that still waits.
func (sv *saver) depart(action func()) {
	sv.w.EndStroke()
	sv.departure = &departure{action: action}
	sv.w.settle()
}

// proceed takes the departure one step further, unless something is under way.
// It is called again when that has ended.
func (sv *saver) proceed() {
	d := sv.departure
	if d == nil || sv.w.loading || sv.saving > 0 || len(sv.w.tasks) > 0 || len(sv.w.questions) > 0 {
		return
	}
	switch {
	case sv.w.open == nil || d.discard || !sv.w.open.dirty():
		sv.departure = nil
		d.action()
	case sv.w.folder != nil:
		sv.save()
	default:
		sv.w.ask("Save your work?", fmt.Sprintf("The strokes on %s are not saved.", sv.w.open.Source.Name),
			choice{"Cancel", sv.stay}, choice{"Discard", sv.discard}, choice{"Save", sv.save})
	}
}

// stay calls off the departure, if there is one.
func (sv *saver) stay() {
	sv.departure = nil
	if sv.w.folder != nil {
		sv.w.folder.wanted = sv.w.folder.view.Current
	}
}

func (sv *saver) discard() {
	if sv.departure != nil {
		sv.departure.discard = true
	}
}

// Quit calls leave once the work is saved or knowingly discarded.
func (sv *saver) Quit(leave func()) {
	sv.depart(func() {
		sv.w.loading = true // nothing can be edited any more
		sv.w.keepAutosave(nil, nil)
		leave()
	})
}
