package annotation

import (
	"fmt"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
)

// A Tally counts what an import has done.
type Tally struct {
	Matched   int
	Unmatched []string // the names of images that the set has no entry for
	Objects   int
	Skipped   []string // a line for each entry that is of no use
}

// Add counts another in.
func (t *Tally) Add(other Tally) {
	t.Matched += other.Matched
	t.Objects += other.Objects
	t.Unmatched = append(t.Unmatched, other.Unmatched...)
	t.Skipped = append(t.Skipped, other.Skipped...)
}

// String sums it up in a line, or is empty if nothing was imported.
func (t Tally) String() string {
	if t.Matched+len(t.Unmatched) == 0 {
		return ""
	}
	text := fmt.Sprintf("imported %d objects for %d images", t.Objects, t.Matched)
	if len(t.Unmatched) > 0 {
		text += fmt.Sprintf("; no annotations matched %d images, such as %s", len(t.Unmatched), t.Unmatched[0])
	}
	if len(t.Skipped) > 0 {
		text += fmt.Sprintf("; %d shapes were skipped", len(t.Skipped))
	}
	return text
}

func (s *Set) readerFor(m Image) imageReader {
	switch {
	case s.only != nil:
		return s.only
	case s.yolo != nil:
		return s.yolo.readerFor(m)
	}
	return s.readers.find(m)
}

// Lists reports whether the set has an entry for an image.
func (s *Set) Lists(m Image) bool { return s.readerFor(m) != nil }

// Into replaces a state's objects by those for an image. The labels must be as Admit left them.
func (s *Set) Into(state document.State, m Image, labels []uint8, tally *Tally) (document.State, error) {
	read := s.readerFor(m)
	if read != nil {
		tally.Matched++
	} else {
		tally.Unmatched = append(tally.Unmatched, m.Name)
		if s.yolo == nil || len(state.AllObjects()) > 0 { // silence is no reason to erase objects
			return state, s.NotListed(m.Name)
		}
		// To YOLO, an image without a file shows no object.
		read = func(*imageio.Image) (*sheet, error) { return &sheet{Provenance: s.yolo.provenanceOf(m)}, nil }
	}
	found, err := read(state.Source.Image)
	if err != nil {
		return state, err
	}

	state.Objects, state.Provenance = new(document.Objects), &found.Provenance
	state.Picked, state.PickedAt = nil, 0
	for _, f := range found.objects {
		state.Objects.List = append(state.Objects.List, &document.Object{Region: ndimage.RegionOf(labels[f.class], f.runs), Came: f.came})
	}
	tally.Objects += len(found.objects)
	tally.Skipped = append(tally.Skipped, found.skipped...)
	return state, nil
}

// IntoAllPages is Into for every page of a stack that the set lists, and shows the first of
// them. A set that names no pages is for the one that is shown.
func (s *Set) IntoAllPages(state document.State, m Image, labels []uint8, tally *Tally) (_ document.State, err error) {
	pages := s.pages.find(m)
	if pages == nil {
		return s.Into(state, m, labels, tally)
	}
	for _, page := range slices.Backward(*pages) {
		state, err = state.Turned(page)
		if err != nil {
			return state, fmt.Errorf("%s, image %s: %w", s.Path, m.Name, err)
		}
		state, err = s.Into(state, m, labels, tally)
		if err != nil {
			return state, err
		}
	}
	return state, nil
}

// NotListed is the error for an image that the set says nothing of.
func (s *Set) NotListed(name string) error {
	return fmt.Errorf("%s, for %s: %w", s.Path, name, ErrNotListed)
}
