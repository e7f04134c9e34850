package document

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"

	"scribblecut/app/imageio"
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

	// Key tells a folder's label from any other that was given the same number,
	// as two windows can do. A label without one is known by its number.
	Key string `json:"key,omitempty"`

	// Category is its number in the COCO file that it came from, if that is not its ID.
	Category string `json:"category,omitempty"`

	// Class is its value in the mask that it came from, whose background was 0.
	Class int `json:"class,omitempty"`
}

// WithCategory returns the label with a number for COCO.
func (l Label) WithCategory(number int) Label {
	l.Category = ""
	if number != int(l.ID) {
		l.Category = strconv.Itoa(number)
	}
	return l
}

// CategoryNumber is the label's in COCO.
func (l Label) CategoryNumber() int {
	number, err := strconv.Atoi(l.Category)
	if err != nil {
		return int(l.ID)
	}
	return number
}

func (l Label) identity() string {
	if l.Key != "" {
		return l.Key
	}
	return strconv.Itoa(int(l.ID))
}

// changed applies the differences between two versions of a label to a third.
func (l Label) changed(from, to Label) Label {
	if from.Name != to.Name {
		l.Name = to.Name
	}
	if from.Colour != to.Colour {
		l.Colour = to.Colour
	}
	if from.Category != to.Category {
		l.Category = to.Category
	}
	if from.Class != to.Class {
		l.Class = to.Class
	}
	if from.Hidden != to.Hidden {
		l.Hidden = to.Hidden
	}
	return l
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
	// Each time round the palette, the channels are rotated for new colours.
	for range k / len(palette) % 3 {
		l.Colour = Colour{l.Colour.G, l.Colour.B, l.Colour.R, 255}
	}
	switch id {
	case Foreground:
		l.Name = "Foreground"
	case Background:
		l.Name = "Background"
	}
	return l
}

// Labels is a list in order of ID. Its methods return changed copies.
type Labels []Label

// Get returns the label with this ID, or the default for it.
func (ls Labels) Get(id uint8) Label {
	k := ls.index(id)
	if k < 0 {
		return DefaultLabel(id)
	}
	return ls[k]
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
