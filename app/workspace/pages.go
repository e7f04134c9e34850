package workspace

import (
	"fmt"

	"scribblecut/app/document"
)

// TurnPage shows another page of a stack, with its own strokes and history.
func (w *Workspace) TurnPage(by int) {
	d := w.open
	if d == nil || !w.editable() && !d.turning || w.putOff(func() { w.TurnPage(by) }) {
		return
	}
	w.EndStroke()
	d.wantedPage = min(max(d.wantedPage+by, 1), d.Source.Pages)
	if !d.turning { // else the page that is being read goes on to this one
		w.readWantedPage()
	}
	w.settle()
}

func (w *Workspace) readWantedPage() {
	d := w.open
	file, page := d.Source.File, d.wantedPage
	if page == d.Source.Page {
		return
	}
	w.loading, d.turning = true, true
	var source *document.Source
	w.background(w.lanes.reads, func() (err error) {
		source, err = file.DecodePage(page)
		return err
	}, func(err error) {
		w.loading, d.turning = false, false
		if err != nil {
			w.message = fmt.Sprintf("%s, page %d: %v", file.Name, page, err) // no dialog, so that the next key goes past it
		} else {
			d.Turn(source)
			d.savedTooEarly = false
			w.edited()
		}
		if d.wantedPage != page {
			w.readWantedPage()
		}
	})
}
