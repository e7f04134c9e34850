package imageio

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"image/color"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// Colours maps the opaque colours of a scribble file to labels; 0 is unmarked.
type Colours map[color.NRGBA]uint8

// Hex writes a colour as #rrggbb.
func Hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

// ParseHex reads an opaque colour written as #rrggbb or rrggbb.
func ParseHex(text string) (color.NRGBA, error) {
	digits := strings.TrimPrefix(strings.TrimSpace(text), "#")
	v, err := strconv.ParseUint(digits, 16, 24)
	if err != nil || len(digits) != 6 {
		return color.NRGBA{}, fmt.Errorf("%q is not a colour such as #0000ff", text)
	}
	return color.NRGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 255}, nil
}

// ParseColours reads a list such as "#0000ff=3,#ffffff=0". A colour without a
// label takes its place in the list, counted from 1.
func ParseColours(list string) (Colours, error) {
	colours := Colours{}
	for k, item := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ';' }) {
		text, number, _ := strings.Cut(item, "=")
		c, err := ParseHex(text)
		if err != nil {
			return nil, err
		}
		label, err := strconv.ParseUint(cmp.Or(strings.TrimSpace(number), strconv.Itoa(k+1)), 10, 8)
		if err != nil {
			return nil, fmt.Errorf("%q is not a label from 0 to 255", number)
		}
		colours[c] = uint8(label)
	}
	return colours, nil
}

// UnknownColours is the error for a scribble file whose colours have no labels.
type UnknownColours struct {
	Found []color.NRGBA // the most used first
}

func (e *UnknownColours) Error() string {
	const mostListed = 12
	var names []string
	for _, c := range e.Found[:min(len(e.Found), mostListed)] {
		names = append(names, Hex(c))
	}
	if len(e.Found) > mostListed {
		names = append(names, fmt.Sprintf("and %d more", len(e.Found)-mostListed))
	}
	return fmt.Sprintf("it has colours other than green, red and black: %s; give their labels with --colors '%s=3'",
		strings.Join(names, ", "), names[0])
}

// DecodeScribbles reads a scribble file for an image of the given size, and
// returns each pixel's label, 0 where unmarked. With the photo, it also takes strokes on a copy of that.
func DecodeScribbles(data []byte, width, height int, colours Colours, photo *Image) ([]uint8, error) {
	if len(colours) == 0 {
		if numbered, ok := decodeNumberedPNG(data); ok && numbered.size == image.Pt(width, height) {
			return numbered.values, nil
		}
	}
	m, err := Decode(data, 1)
	switch {
	case err != nil:
		return nil, err
	case m.Width != width || m.Height != height:
		return nil, fmt.Errorf("the scribbles are %d×%d, but the image is %d×%d", m.Width, m.Height, width, height)
	case m.indices != nil && len(colours) == 0:
		return m.indices, nil
	case m.Channels == 1 && len(colours) == 0:
		if holds(data, 0, "\xff\xd8") {
			return nil, errors.New("JPEG blurs label numbers; save grey scribbles as PNG")
		}
		return m.greyLabels()
	}

	// On black or transparency, in a lossless file, every pixel can be taken at its word.
	lossy := isJPEG(data) || isAVIF(data) || isWebP(data) && !bytes.Contains(data[:min(len(data), headLength)], []byte("VP8L"))
	labels, err := m.colourLabels(colours, lossy)
	under, kind := m.paperOf(photo)
	if kind == noPaper || !lossy && (kind == blackPaper || kind == whitePaper && err == nil) {
		return labels, err
	}
	return m.labelsOn(under, colours)
}

func (m *Image) greyLabels() ([]uint8, error) {
	labels := make([]uint8, m.Width*m.Height)
	for i := range labels {
		if m.Display.Pix[4*i+3] < 128 {
			continue
		}
		if m.deep == nil {
			labels[i] = m.Display.Pix[4*i]
			continue
		}
		v := m.deep[i]
		labels[i] = uint8(v)
		if float32(labels[i]) != v {
			return nil, fmt.Errorf("the value at x=%d, y=%d is %v; a label is a whole number from 0 to 255", i%m.Width, i/m.Width, v)
		}
	}
	return labels, nil
}

func (m *Image) colourLabels(colours Colours, lossy bool) ([]uint8, error) {
	labels, unknown := make([]uint8, m.Width*m.Height), map[color.NRGBA]int{}
	for i := range labels {
		c := m.Display.NRGBAAt(i%m.Width, i/m.Width)
		if c.A < 128 {
			continue
		}
		c.A = 255
		label, known := colours[c]
		if !known {
			label, known = usualLabel(c)
		}
		labels[i] = label
		if !known && (!lossy || max(c.R, c.G, c.B) >= 160) {
			unknown[c]++
		}
	}
	if len(unknown) > 0 {
		return nil, &UnknownColours{slices.SortedFunc(maps.Keys(unknown), func(a, b color.NRGBA) int {
			return cmp.Or(unknown[b]-unknown[a], strings.Compare(Hex(a), Hex(b)))
		})}
	}
	return labels, nil
}

// usualLabel accepts the greens and reds of paint programs, and their soft edges.
func usualLabel(c color.NRGBA) (label uint8, known bool) {
	switch {
	case max(c.R, c.G, c.B) < 40:
		return 0, true
	case max(c.R, c.B) <= c.G/2:
		return c.G / 128, true
	case max(c.G, c.B) <= c.R/3:
		return 2 * (c.R / 128), true
	}
	return 0, false
}
