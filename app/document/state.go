// Package document holds what the user has made: an image, labels, strokes and
// settings, with their undo history.
package document

import (
	"fmt"
	"image"
	"path/filepath"
	"reflect"
	"slices"

	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// A Source is an image together with the file it came from.
type Source struct {
	*imageio.Image
	Name string // without its folder
	Data []byte
}

// Marks are the part of a document that undo restores.
type Marks struct {
	Scribbles *Scribbles
	Box       image.Rectangle // round the object; empty if there is none
	Labels    Labels
}

// A State is a document at one moment. Nothing it refers to ever changes, so
// it can be handed to another goroutine.
type State struct {
	Source *Source
	Marks
	Settings Settings
}

// Decode starts a document from an image file's content.
func Decode(name string, data []byte, page int) (State, error) {
	picture, err := imageio.Decode(data, page)
	if err != nil {
		return State{}, err
	}
	marks := Marks{Scribbles: NewScribbles(picture.Width, picture.Height, nil), Labels: Labels{}.Including(Foreground, Background)}
	return State{&Source{picture, filepath.Base(name), data}, marks, DefaultSettings()}, nil
}

// WithScribbles replaces the strokes by those in a scribble file's content.
func (s State) WithScribbles(data []byte, colours imageio.Colours) (State, error) {
	labels, err := imageio.DecodeScribbles(data, s.Source.Width, s.Source.Height, colours)
	if err != nil {
		return s, err
	}
	scribbles := NewScribbles(s.Source.Width, s.Source.Height, labels)
	used := scribbles.Used()
	if len(used) > solver.MaxLabels {
		return s, fmt.Errorf("the scribbles have %d different values, and there can be at most %d labels; paint without anti-aliasing", len(used), solver.MaxLabels)
	}
	s.Scribbles, s.Labels = scribbles, s.Labels.Including(used...)
	return s, nil
}

// WithScribbleFile is WithScribbles for a path; its errors name the file.
func (s State) WithScribbleFile(path string, colours imageio.Colours) (State, error) {
	data, err := safefile.Read(path)
	if err != nil {
		return s, err
	}
	s, err = s.WithScribbles(data, colours)
	return s, safefile.Named(path, err)
}

// Same reports whether two states are known to be equal.
func (s State) Same(other State) bool {
	return s.Source == other.Source && s.same(other.Marks) && reflect.DeepEqual(s.Settings, other.Settings)
}

func (m Marks) same(other Marks) bool {
	return m.Scribbles == other.Scribbles && m.Box == other.Box && slices.Equal(m.Labels, other.Labels)
}
