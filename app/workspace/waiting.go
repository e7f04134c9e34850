package workspace

// Finishing an object takes a moment, and the user's hands do not wait for it.
// Painting goes on. Commands that need the object wait their turn.

// putOff keeps a command until the object that is being finished is there, and reports whether there is one.
func (w *Workspace) putOff(command func()) bool {
	if w.open == nil || !w.open.finishing {
		return false
	}
	w.open.waiting = append(w.open.waiting, command)
	return true
}

// catchUp does what has waited, in order, as soon as the document can be edited.
func (w *Workspace) catchUp() {
	for w.editable() && !w.open.finishing && len(w.open.waiting) > 0 {
		next := w.open.waiting[0]
		w.open.waiting = w.open.waiting[1:]
		next()
	}
}
