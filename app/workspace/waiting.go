package workspace

// Finishing an object takes a moment, and the user's hands do not wait for it.
// Painting goes on. Commands that need the object wait their turn.

// putOff keeps a command until the object that is being finished is there, and reports whether there is one.
func (e *objectEditor) putOff(command func()) bool {
	if e.w.open == nil || !e.finishing {
		return false
	}
	e.waiting = append(e.waiting, command)
	return true
}

// catchUp does what has waited, in order, as soon as the document can be edited.
func (e *objectEditor) catchUp() {
	for e.w.editable() && !e.finishing && len(e.waiting) > 0 {
		next := e.waiting[0]
		e.waiting = e.waiting[1:]
		next()
	}
}
