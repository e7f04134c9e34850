package input

import (
	"fmt"
	"slices"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// A Target is a document with its place in a folder.
type Target struct {
	document.State
	annotation.Image
	FirstIsFree bool // nothing has label 1, here or on other images
}

// FirstIsFree reports whether nothing in a document has label 1.
func FirstIsFree(state document.State) bool {
	for _, marks := range state.Marked() {
		if slices.Contains(marks.Used(), document.Foreground) {
			return false
		}
	}
	return true
}

// AnnotatedBy gives the page that is shown its objects, or every page that the set lists.
func (t Target) AnnotatedBy(set *annotation.Set, allPages bool, tally *annotation.Tally) (state document.State, err error) {
	if t.Source.IsVolume() {
		return t.State, fmt.Errorf("%s: annotations are for images, and this is a volume", set.Path)
	}
	var labels []uint8
	t.Legend, labels, err = set.AdmitFor(t.Image, t.Legend, t.FirstIsFree)
	if err != nil {
		return t.State, err
	}
	if allPages {
		return set.IntoAllPages(t.State, t.Image, labels, tally)
	}
	return set.Into(t.State, t.Image, labels, tally)
}

// WithTrimapFile replaces the strokes by a trimap. Its errors name the file.
func WithTrimapFile(state document.State, path string) (document.State, error) {
	if state.Source.IsVolume() {
		return state, fmt.Errorf("%s: a trimap is for an image, and this is a volume", path)
	}
	data, err := safefile.Open(path, imageio.Load)
	if err != nil {
		return state, err
	}
	state, err = state.WithTrimap(data)
	return state, safefile.Named(path, err)
}
