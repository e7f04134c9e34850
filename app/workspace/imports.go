package workspace

import (
	"errors"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
)

// An Import is a kind of file that adds to the open document.
type Import struct {
	Title      string
	Extensions []string

	read func(document.State, string) (document.State, error)
}

// Imports is the one table of what can be imported. What can be opened is in package imageio.
func Imports() []Import {
	return []Import{
		{"Import strokes", imageio.Extensions(), readStrokes},
		{"Import another tool's mask", prior.Extensions(), prior.Into},
	}
}

// Import reads a file into the page that is shown, as one undo step.
func (w *Workspace) Import(kind Import, path string) {
	if !w.editable() {
		return
	}
	d := w.open
	before := d.State
	var after document.State

	w.loading = true
	w.background(w.lanes.reads, func() (err error) {
		after, err = kind.read(before, path)
		return err
	}, func(err error) {
		w.loading = false
		if err != nil {
			w.fail(err)
			return
		}
		d.importedPaths = append(slices.Clone(d.importedPaths), path)
		d.Commit()
		d.State = after
		d.Commit()
		w.edited()
	})
	w.settle()
}

// readStrokes replaces the strokes. Colours other than green and red become further labels.
func readStrokes(state document.State, path string) (document.State, error) {
	const mostColours = 12 // more are a photo, or anti-aliasing
	after, err := state.WithScribbleFile(path, nil)
	unknown, ok := errors.AsType[*imageio.UnknownColours](err)
	if !ok || len(unknown.Found) > mostColours {
		return after, err
	}

	colours := imageio.Colours{}
	for k, colour := range unknown.Found {
		colours[colour] = document.Background + 1 + uint8(k)
	}
	return state.WithScribbleFile(path, colours)
}
