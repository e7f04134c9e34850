package document

import (
	"fmt"
	"image/color"
	"slices"

	"scribblecut/app/imageio"
	"scribblecut/solver"
)

// The two labels that every document has.
const (
	Foreground uint8 = 1
	Background uint8 = 2
)

// A Colour is opaque, and is stored as #rrggbb.
type Colour color.NRGBA

// MarshalText implements encoding.TextMarshaler.
func (c Colour) MarshalText() ([]byte, error) { return []byte(imageio.Hex(color.NRGBA(c))), nil }

// UnmarshalText implements encoding.TextUnmarshaler.
func (c *Colour) UnmarshalText(text []byte) error {
	parsed, err := imageio.ParseHex(string(text))
	*c = Colour(parsed)
	return err
}

// A Label is a class that pixels can belong to.
type Label struct {
	ID     uint8  `json:"id"` // its value in scribble and label files
	Name   string `json:"name"`
	Colour Colour `json:"color"`
	Hidden bool   `json:"hidden,omitempty"` // only on screen: it still takes part
}

// palette starts with the colours of Okabe and Ito, which stay apart under the
// common kinds of colour blindness.
var palette = []Colour{
	{0x56, 0xb4, 0xe9, 255}, {0xe6, 0x9f, 0x00, 255}, {0x00, 0x9e, 0x73, 255}, {0xcc, 0x79, 0xa7, 255},
	{0xf0, 0xe4, 0x42, 255}, {0x00, 0x72, 0xb2, 255}, {0xd5, 0x5e, 0x00, 255}, {0xdd, 0xdd, 0xdd, 255},
	{0x88, 0x22, 0x55, 255}, {0x99, 0x99, 0x33, 255}, {0x77, 0x55, 0xdd, 255},
}

// DefaultLabel returns the name and colour that a label starts with.
func DefaultLabel(id uint8) Label {
	k := max(int(id), 1) - 1
	l := Label{ID: id, Name: fmt.Sprint("Label ", id), Colour: palette[k%len(palette)]}
	for range k / len(palette) % 3 {
		l.Colour = Colour{l.Colour.G, l.Colour.B, l.Colour.R, 255}
	}
	if k < 2 {
		l.Name = []string{"Foreground", "Background"}[k]
	}
	return l
}

// Labels is a list in order of ID. Its methods return changed copies.
type Labels []Label

// Get returns the label with this ID, or the default for it.
func (ls Labels) Get(id uint8) Label {
	if k := ls.index(id); k >= 0 {
		return ls[k]
	}
	return DefaultLabel(id)
}

// Has reports whether the list has this ID.
func (ls Labels) Has(id uint8) bool { return ls.index(id) >= 0 }

func (ls Labels) index(id uint8) int {
	return slices.IndexFunc(ls, func(l Label) bool { return l.ID == id })
}

// With adds a label, or replaces the one with its ID.
func (ls Labels) With(label Label) Labels {
	out := append(ls.Without(label.ID), label)
	slices.SortFunc(out, func(a, b Label) int { return int(a.ID) - int(b.ID) })
	return out
}

// Without removes a label.
func (ls Labels) Without(id uint8) Labels {
	return slices.DeleteFunc(slices.Clone(ls), func(l Label) bool { return l.ID == id })
}

// Including adds default labels for the IDs that are missing.
func (ls Labels) Including(ids ...uint8) Labels {
	for _, id := range ids {
		ls = ls.With(ls.Get(id))
	}
	return ls
}

// Next returns a new label with the lowest free ID.
func (ls Labels) Next() (Label, error) {
	if len(ls) >= solver.MaxLabels {
		return Label{}, fmt.Errorf("there can be at most %d labels", solver.MaxLabels)
	}
	id := uint8(1)
	for ls.Has(id) {
		id++
	}
	return DefaultLabel(id), nil
}

// ForPhases adds the labels that this many phases need.
func (ls Labels) ForPhases(phases int) Labels {
	for phase := range phases {
		ls = ls.Including(uint8(phase + 1))
	}
	return ls
}
