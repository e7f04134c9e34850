package document

import (
	"crypto/rand"
	"slices"
)

// undoBytes bounds the history of all pages together; the oldest steps go first.
const undoBytes = 256 << 20

// A Document is the current State with a history for each page. It belongs to one goroutine.
type Document struct {
	State

	// InFolder says that the labels are shared with other images.
	InFolder bool

	committed    moment
	done, undone []step // of all pages, in the order they happened
}

// A moment is what undo restores.
type moment struct {
	marks  Marks
	legend Legend
}

type step struct {
	page          int
	before, after moment
	bytes         int
}

// New returns a document with no history.
func New(state State) *Document {
	d := &Document{State: state}
	d.committed = d.now()
	return d
}

func (d *Document) now() moment { return moment{d.Marks, d.Legend} }

// Commit makes all changes to the marks and labels since the last commit one undo step.
func (d *Document) Commit() {
	before := d.committed
	if before.marks == d.Marks && before.legend.Equal(d.Legend) {
		return
	}
	d.committed = d.now()
	d.undone = slices.DeleteFunc(d.undone, d.onThisPage)
	d.done = append(d.done, step{d.Source.Page, before, d.committed, before.marks.Scribbles.bytesBeyond(d.Scribbles)})
	d.forgetOldSteps()
}

func (d *Document) forgetOldSteps() {
	total := 0
	for k := len(d.done) - 1; k > 0; k-- {
		total += d.done[k].bytes
		if total > undoBytes {
			d.done = slices.Delete(d.done, 0, k)
			return
		}
	}
}

// Turn shows another page of the file, with its own marks and history.
func (d *Document) Turn(source *Source) {
	d.Commit()
	d.State = d.OnPage(source)
	d.committed = d.now()
}

// Recognise replaces what a network has seen on this page. That is no undo step, even in mid-stroke.
func (d *Document) Recognise(r *Recognition) {
	d.Recognised = r
	d.committed.marks.Recognised = r
}

// Undo takes back the last step on this page, if there is one.
func (d *Document) Undo() { d.reverse(&d.done, &d.undone) }

// Redo repeats the last step that was taken back on this page, if there is one.
func (d *Document) Redo() { d.reverse(&d.undone, &d.done) }

// CanUndo reports whether Undo would do something.
func (d *Document) CanUndo() bool { return d.last(d.done) >= 0 }

// CanRedo reports whether Redo would do something.
func (d *Document) CanRedo() bool { return d.last(d.undone) >= 0 }

func (d *Document) onThisPage(s step) bool { return s.page == d.Source.Page }

func (d *Document) last(steps []step) int {
	for k, s := range slices.Backward(steps) {
		if d.onThisPage(s) {
			return k
		}
	}
	return -1
}

// reverse takes back this page's last step in one list, and files that as a step in the other.
func (d *Document) reverse(from, to *[]step) {
	d.Commit()
	k := d.last(*from)
	if k < 0 {
		return
	}
	s := (*from)[k]
	*from = slices.Delete(*from, k, k+1)
	*to = append(*to, step{s.page, s.after, s.before, s.bytes})

	s.before.marks.Recognised = d.Recognised
	d.Marks = s.before.marks
	d.Legend = d.legendWithout(s).Including(d.Used()...)
	d.committed = d.now()
}

func (d *Document) legendWithout(s step) Legend {
	if !d.sharesLabels() {
		return s.before.legend
	}
	// Only a label that is new to the legend can fail to get a number, and these have been in it.
	legend, _ := d.Changed(s.after.legend, s.before.legend)
	return legend
}

// sharesLabels reports whether a label can have strokes that are not on this page.
func (d *Document) sharesLabels() bool { return d.InFolder || d.Source.Pages > 1 }

// AddLabel adds a label and returns it.
func (d *Document) AddLabel() (Label, error) {
	const keyLength = 12 // 60 random bits
	key := ""
	if d.InFolder {
		key = rand.Text()[:keyLength]
	}
	legend, label, err := d.Adding(key)
	d.Legend = legend
	return label, err
}

// DeleteLabel removes a label with its strokes on this page. Its number becomes
// free only if it can have no strokes elsewhere.
func (d *Document) DeleteLabel(id uint8) {
	d.Marks = d.renumbered(map[uint8]uint8{id: 0})
	if d.sharesLabels() {
		d.Legend = d.Deleting(id)
	} else {
		d.Labels = d.Labels.Without(id)
	}
}
