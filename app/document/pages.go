package document

import (
	"errors"
	"fmt"
	"image"
	"maps"
	"slices"

	"scribblecut/internal/ndimage"
)

// Pages holds marks by page number, counted from 1. Blank pages are left out.
type Pages map[int]Marks

// Numbers lists the pages in rising order.
func (p Pages) Numbers() []int { return slices.Sorted(maps.Keys(p)) }

// Marked returns every page that has marks or a saved result, the one that is shown included.
func (s State) Marked() Pages {
	pages := Pages{}
	maps.Copy(pages, s.Others)
	if s.Source != nil && (!s.Blank() || s.ResultStands()) {
		pages[s.Source.Page] = s.Marks
	}
	return pages
}

// SameMarks reports whether two states are known to have equal marks on every page of one file.
func (s State) SameMarks(other State) bool {
	if s.Source == nil || other.Source == nil {
		return s.Source == other.Source
	}
	return s.Source.File == other.Source.File && maps.Equal(s.Marked(), other.Marked())
}

// OnPage returns the state with another page of its file shown. A deleted label
// that has strokes there comes back.
func (s State) OnPage(source *Source) State {
	pages := s.Marked()
	marks, marked := pages[source.Page]
	if !marked {
		marks = blankMarks(source)
	}
	delete(pages, source.Page)

	s.Source = source
	s.Marks = marks.fittedTo(source.Size()) // only a project edited by hand has another size
	s.Others = pages
	s.Legend = s.Including(s.Used()...)
	return s
}

// Turned is OnPage for a page that is not decoded yet.
func (s State) Turned(page int) (State, error) {
	if page == s.Source.Page {
		return s, nil
	}
	source, err := s.Source.DecodePage(page)
	if err != nil {
		return s, err
	}
	return s.OnPage(source), nil
}

// OnFile moves all marks to another version of the image, scaled if its size differs.
func (s State) OnFile(file *File) (State, error) {
	source, err := file.DecodePage(s.Source.Page)
	if err != nil {
		return s, err
	}
	if (source.IsVolume() || s.Source.IsVolume()) && source.VolumeSize() != s.Source.VolumeSize() && len(s.Marked()) > 0 {
		return s, errors.New("a volume's strokes cannot be moved to one of another size")
	}
	others := Pages{}
	for number, marks := range s.Others {
		page, err := file.DecodePage(number)
		if err != nil {
			return s, fmt.Errorf("the strokes on page %d have no place: %w", number, err)
		}
		others[number] = marks.onOtherImage(page.Size())
	}

	s.Source = source
	s.Marks = s.onOtherImage(source.Size())
	s.Others = others
	return s, nil
}

func (m Marks) onOtherImage(size image.Point) Marks {
	m.Recognised = nil
	m.Accepted = false
	m.Result = nil
	return m.fittedTo(size)
}

// fittedTo scales marks to another size. Each covers at least a pixel, so no thin stroke vanishes.
func (m Marks) fittedTo(size image.Point) Marks {
	old := m.Scribbles.Size()
	if old == size {
		return m
	}
	cover := func(r image.Rectangle) image.Rectangle {
		return image.Rect(r.Min.X*size.X/old.X, r.Min.Y*size.Y/old.Y, (r.Max.X*size.X+old.X-1)/old.X, (r.Max.Y*size.Y+old.Y-1)/old.Y)
	}

	scaled := func(strokes *Scribbles) *Scribbles {
		e := newEdit(NewScribbles(size.X, size.Y, nil))
		for _, run := range strokes.Runs() {
			area := cover(image.Rect(run.From, run.Y, run.To, run.Y+1))
			for y := area.Min.Y; y < area.Max.Y; y++ {
				e.fill(y, area.Min.X, area.Max.X, run.Label)
			}
		}
		return e.to
	}

	m.Scribbles, m.Box, m.Seams = scaled(m.Scribbles), cover(m.Box), m.Seams.scaled(old, size)
	if m.Training != nil {
		m.Training = scaled(m.Training)
	}
	m.Recognised, m.Accepted, m.Result, m.Provenance = nil, false, nil, m.Provenance.scaled(old, size)
	return m.withObjectsChanged(func(o *Object) *Object {
		return o.Changed(ndimage.RegionOf(o.Label, ndimage.Scaled(o.Runs, old, size)))
	})
}

// Under returns the state with a folder's legend in place of its own. The strokes
// keep their meaning: a label that the folder does not know joins it, and strokes
// are renumbered where the folder has their label under another number.
func (s State) Under(shared Legend) (State, error) {
	numbers := map[uint8]uint8{}
	pages := s.Marked()
	for _, page := range pages.Numbers() {
		for _, id := range pages[page].Used() {
			joined, label, err := shared.admit(s.Lookup(id), true)
			if err != nil {
				return s, err
			}
			shared = joined
			numbers[id] = label.ID
		}
	}

	others := Pages{}
	for page, marks := range s.Others {
		others[page] = marks.renumbered(numbers)
	}
	s.Others = others
	s.Marks = s.renumbered(numbers)
	s.Legend = shared.Including(s.Used()...)
	return s, nil
}
