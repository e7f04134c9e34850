package document

import "slices"

// undoBytes bounds the history; the oldest steps go first.
const undoBytes = 256 << 20

// A Document is the current State with its history. It belongs to one goroutine.
type Document struct {
	State

	committed    Marks
	undone, done []step
}

type step struct {
	Marks
	bytes int
}

// New returns a document with no history.
func New(state State) *Document { return &Document{State: state, committed: state.Marks} }

// Commit makes all changes to the marks since the last commit one undo step.
func (d *Document) Commit() {
	if d.same(d.committed) {
		return
	}
	d.done = append(d.done, step{d.committed, d.committed.Scribbles.bytesBeyond(d.Scribbles)})
	d.committed, d.undone = d.Marks, nil
	total := 0
	for k := len(d.done) - 1; k > 0; k-- {
		if total += d.done[k].bytes; total > undoBytes {
			d.done = slices.Delete(d.done, 0, k)
			return
		}
	}
}

// Undo takes back the last step, if there is one.
func (d *Document) Undo() { d.move(&d.done, &d.undone) }

// Redo repeats the last step that was taken back, if there is one.
func (d *Document) Redo() { d.move(&d.undone, &d.done) }

// CanUndo reports whether Undo would do something.
func (d *Document) CanUndo() bool { return len(d.done) > 0 }

// CanRedo reports whether Redo would do something.
func (d *Document) CanRedo() bool { return len(d.undone) > 0 }

func (d *Document) move(from, to *[]step) {
	d.Commit()
	if len(*from) == 0 {
		return
	}
	last := (*from)[len(*from)-1]
	*from, *to = (*from)[:len(*from)-1], append(*to, step{d.Marks, last.bytes})
	d.Marks, d.committed = last.Marks, last.Marks
}
