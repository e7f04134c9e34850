package imageio

import (
	"fmt"
	"image/color"
	"slices"
	"strings"
)

// A Doubt says that a scribble file, whose values are its labels, was likely meant another way.
type Doubt struct {
	Trimap  bool
	Colours Colours // if not nil, they read it by its palette
}

// DoubtScribbles returns nil if there is no reason to doubt a file that was read without colours.
func DoubtScribbles(data []byte) *Doubt {
	if numbered, ok := decodeNumberedPNG(data); ok {
		return numbered.doubt()
	}
	m, err := Decode(data, 1)
	switch {
	case err != nil:
		return nil
	case m.Channels == 1 && looksLikeTrimap(m.levelCounts()):
		return &Doubt{Trimap: true}
	case m.indices == nil:
		return nil
	}

	palette := map[uint8]color.NRGBA{}
	for i, index := range m.indices {
		if i == 0 || index != m.indices[i-1] {
			palette[index] = m.Display.NRGBAAt(i%m.Width, i/m.Width)
		}
	}
	return doubtPalette(palette)
}

// doubtPalette is given the entries that are in use.
func doubtPalette(palette map[uint8]color.NRGBA) *Doubt {
	inks, misread := Colours{}, false
	for index, c := range palette {
		label, known := Colours{}.nearest(c)
		blank := c.A < 128 || distance(c, color.NRGBA{}) < changed || distance(c, color.NRGBA{255, 255, 255, 255}) < changed
		switch {
		case blank:
			label = 0
		case known:
			inks[color.NRGBA{c.R, c.G, c.B, 255}] = label
		case isVivid(c):
			return nil // a third ink, so the colours only show the labels
		}
		misread = misread || label != index
	}
	if !misread || len(inks) < 2 {
		return nil
	}
	return &Doubt{Colours: inks}
}

// Warning names the flag that reads the file as it was meant.
func (d *Doubt) Warning() string {
	if d.Trimap {
		return "it looks like a trimap, but its grey values are taken for labels; if it is one, give it with --trimap"
	}
	var list []string
	for c, label := range d.Colours {
		list = append(list, fmt.Sprint(Hex(c), "=", label))
	}
	slices.Sort(list)
	const text = "its palette's green and red are not entries 1 and 2, and the entries are taken for labels; " +
		"to go by colour, add --colors '%s'"
	return fmt.Sprintf(text, strings.Join(list[:min(len(list), 4)], ","))
}

// The greys of a trimap, with room for lossy compression.
const blackUpTo, whiteFrom = 31, 224

// level is a pixel's grey from 0 to 255.
func (m *Image) level(i int) int {
	const levelsPer16Bits = 257
	if m.unsigned16 {
		return int(m.Value(i%m.Width, i/m.Width, 0)) / levelsPer16Bits
	}
	return int(m.Display.Pix[4*i])
}

func (m *Image) levelCounts() (counts [256]int) {
	for i := range m.Width * m.Height {
		counts[m.level(i)]++
	}
	return counts
}

func looksLikeTrimap(counts [256]int) bool {
	grey := slices.Max(counts[2*blackUpTo : whiteFrom-blackUpTo])
	return counts[0] > 0 && counts[255] > 0 && grey > 0 && slices.Max(counts[1:blackUpTo]) < grey/8+1
}

// DecodeTrimap reads white as label 1, black as label 2, and grey as unmarked.
func DecodeTrimap(data []byte, width, height int) ([]uint8, error) {
	m, err := Decode(data, 1)
	if err != nil {
		return nil, err
	}
	if m.Width != width || m.Height != height {
		return nil, fmt.Errorf("the trimap is %d×%d, but the image is %d×%d", m.Width, m.Height, width, height)
	}
	labels := make([]uint8, width*height)
	for i := range labels {
		c, level := m.Display.NRGBAAt(i%width, i/width), m.level(i)
		switch {
		case isVivid(c):
			return nil, fmt.Errorf("it has the colour %s; a trimap is white on the object, black on the background and grey between", Hex(c))
		case c.A < 128:
		case level >= whiteFrom:
			labels[i] = 1
		case level <= blackUpTo:
			labels[i] = 2
		}
	}
	return labels, nil
}
