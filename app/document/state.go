// Package document holds what the user has made: an image, labels, strokes and
// settings, with their undo history.
package document

import (
	"image"
	"path/filepath"
	"slices"

	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// A File is an image as it was on disk. All pages of a stack share one.
type File struct {
	Name    string // without its folder
	Data    []byte
	Reading imageio.Reading
}

// DecodePage decodes one page, counted from 1.
func (f *File) DecodePage(number int) (*Source, error) {
	picture, err := imageio.Read(f.Data, number, f.Reading)
	if err != nil {
		return nil, err
	}
	return &Source{picture, f}, nil
}

// A Source is one decoded page of a file.
type Source struct {
	*imageio.Image
	*File
}

// Marks are what the user has drawn on one page.
type Marks struct {
	Scribbles *Scribbles
	Box       image.Rectangle // round the object; empty if there is none
	BoxSlices [2]int          // in a volume, its first slice and the one after its last; equal for all
	Trimap    bool            // the strokes leave only a band open, all of which the cut-out mattes
	Outlined  bool            // the strokes began with a lasso, so while they are of one label they are the object itself
	Prior     *Prior          // nil unless the user has brought one

	Objects  *Objects // those that are finished; nil until there has been one
	Picked   *Object  // one that was taken from them, for the strokes to mend
	PickedAt int      // its place among them

	Provenance *Provenance // nil unless something was imported

	// Training keeps the strokes that finished objects were classified by, for other images to learn from. It may be nil.
	Training *Scribbles

	Result *Result // the one that was saved, which may no longer stand; nil without any

	// Recognised can be had again from the image, so on its own it is no work, unless Accepted.
	Recognised      *Recognition
	Accepted        bool
	TrainingSamples *TrainingSamples // likewise no work on its own

	Seams *Seams // nil without any

	// Histogram keeps the result of a project from before the classifier, until it is edited.
	Histogram bool
}

// Used lists the labels of the strokes, the prior and the objects. Some may come twice.
func (m Marks) Used() []uint8 {
	labels := slices.Concat(m.Scribbles.Used(), m.Prior.Labels(), m.TrainingSamples.Labels())
	if m.Training != nil {
		labels = append(labels, m.Training.Used()...)
	}
	m.withObjectsChanged(func(o *Object) *Object {
		labels = append(labels, o.Label)
		return o
	})
	return labels
}

func (m Marks) renumbered(numbers map[uint8]uint8) Marks {
	before, table := m, renumbering(numbers)
	m.Scribbles = m.Scribbles.renumbered(numbers)
	m.Training = m.Training.renumbered(numbers)
	m.Prior = m.Prior.renumbered(numbers)
	m.TrainingSamples = m.TrainingSamples.renumbered(numbers)
	m = m.withObjectsChanged(func(o *Object) *Object { return o.Relabelled(table[o.Label]) })
	m.Result = m.Result.renumbered(numbers, before, m)
	return m
}

// Blank reports whether there is no work on the page.
func (m Marks) Blank() bool { return m.Objects == nil && m.Seams == nil && !m.Accepted && !m.Drawing() }

func blankMarks(source *Source) Marks {
	return Marks{Scribbles: NewScribbles(source.Width, source.Height, nil)}
}

// A State is a document at one moment. Nothing it refers to ever changes, so
// it can be handed to another goroutine.
type State struct {
	Source *Source // the page that is shown
	Marks          // on that page
	Others Pages   // the marks on the file's other pages
	Legend
	Settings Settings
}

// Start returns the state of a page that has no marks yet.
func Start(source *Source) State {
	return State{Source: source, Marks: blankMarks(source), Legend: DefaultLegend(), Settings: DefaultSettings()}
}

// Decode starts a document from an image file's content. Page 0 is the first, with all its channels.
func Decode(name string, data []byte, page int) (State, error) {
	reading := imageio.ByChannel
	if page > 0 {
		reading = imageio.ByPage
	}
	return (&File{filepath.Base(name), data, reading}).Start(page)
}

// Start starts a document from one of the file's pages.
func (f *File) Start(page int) (State, error) {
	source, err := f.DecodePage(page)
	if err != nil {
		return State{}, err
	}
	return Start(source), nil
}

// DecodeScribbles reads the strokes that a project keeps for a page of this size.
func DecodeScribbles(data []byte, size image.Point) (*Scribbles, error) {
	labels, err := imageio.DecodeScribbles(data, size.X, size.Y, nil, nil)
	if err != nil {
		return nil, err
	}
	return NewScribbles(size.X, size.Y, labels), nil
}

// WithScribbleFile replaces the strokes by those in a file. Its errors name the file.
func (s State) WithScribbleFile(path string, colours imageio.Colours) (State, error) {
	data, err := safefile.Open(path, imageio.Load)
	if err == nil {
		s, err = s.WithScribbles(data, colours)
		err = safefile.Named(path, err)
	}
	return s, err
}

// WithTrimap replaces the strokes by a trimap's white and black, and has the cut-out solve its grey.
func (s State) WithTrimap(data []byte) (State, error) {
	labels, err := imageio.DecodeTrimap(data, s.Source.Width, s.Source.Height)
	if err != nil {
		return s, err
	}
	s.Scribbles = NewScribbles(s.Source.Width, s.Source.Height, labels)
	s.Trimap = true
	s.Histogram = false
	return s, nil
}

// WithScribbles replaces the strokes by those in a file's content.
func (s State) WithScribbles(data []byte, colours imageio.Colours) (State, error) {
	labels, err := imageio.DecodeScribbles(data, s.Source.Width, s.Source.Height, colours, s.Source.Image)
	if err != nil {
		return s, err
	}

	return s.withLabels(labels)
}

// Same reports whether two states are known to be equal, on the same page.
func (s State) Same(other State) bool {
	return s.Source == other.Source && s.Marks == other.Marks && s.SameWork(other)
}

// SameWork reports whether two states would be saved alike, whichever page each shows.
func (s State) SameWork(other State) bool {
	return s.SameMarks(other) && s.Equal(other.Legend) && s.Settings.Equal(other.Settings)
}
