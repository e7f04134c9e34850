package imageio

import (
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// A Band is one channel of an image as it is stored, whatever is made of it on screen.
type Band struct {
	Name string
	Look
	values []float32 // nil where they are the image's own channel
}

// A Look is how a band shows in a composite.
type Look struct {
	Colour    color.NRGBA
	Low, High float32 // the values that count as none and as all of it
	Hidden    bool
}

// Share is how much of its colour a value gives, from 0 to 1.
func (l Look) Share(value float32) float32 { return scale(value, l.Low, l.High) }

var (
	white, red, green, blue = rgb(0xffffff), rgb(0xff0000), rgb(0x00ff00), rgb(0x0000ff)

	// bandColours start with those that colour-blind eyes keep apart.
	bandColours = []color.NRGBA{green, rgb(0xff00ff), rgb(0x00c0ff), rgb(0xffc000), red, blue, white}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 255}
}

// Stored returns a band's value at a pixel's index.
func (m *Image) Stored(band, i int) float32 {
	switch {
	case m.Bands[band].values != nil:
		return m.Bands[band].values[i]
	case m.deep != nil:
		return m.deep[i*m.Channels+band]
	}
	return float32(m.Display.Pix[4*i+band])
}

// Measured is Stored with the file's calibration applied.
func (m *Image) Measured(band, i int) float32 {
	stored := m.Stored(band, i)
	if m.Calibration == nil {
		return stored
	}
	var value float64
	for _, coefficient := range slices.Backward(m.Calibration) {
		value = value*float64(stored) + coefficient
	}
	return float32(value)
}

// BandRow fills dst with a row of a band, scaled to 0–1 as Row does.
func (m *Image) BandRow(band, y int, dst []float32) {
	low, high := m.Bands[band].Low, m.Bands[band].High
	values := m.Bands[band].values
	if values == nil && m.Channels == 1 {
		values = m.deep
	}
	if values != nil {
		vector.Clamp(dst[:m.Width], values[y*m.Width:], 1/(high-low), -low/(high-low))
	}
	for x := 0; values == nil && x < m.Width; x++ {
		dst[x] = scale(m.Stored(band, y*m.Width+x), low, high)
	}
	for x := 0; m.Transparent && x < m.Width; x++ {
		dst[x] += (0.5 - dst[x]) * (1 - unit[m.Display.Pix[4*(y*m.Width+x)+3]])
	}
}

// Looks returns how the bands show at first.
func (m *Image) Looks() (looks []Look) {
	for _, b := range m.Bands {
		looks = append(looks, b.Look)
	}
	return looks
}

// Composed adds up the bands' colours.
func (m *Image) Composed(looks []Look) *image.NRGBA {
	out := image.NewNRGBA(m.Display.Rect)
	parallel.Rows(m.Height, 0, func(from, to int) {
		for i := from * m.Width; i < to*m.Width; i++ {
			out.SetNRGBA(i%m.Width, i/m.Width, m.ComposedAt(looks, i))
		}
	})
	return out
}

// ComposedAt is one pixel of Composed.
func (m *Image) ComposedAt(looks []Look, i int) color.NRGBA {
	var r, g, b float32
	for k := range looks {
		look := &looks[k]
		if !look.Hidden {
			share := scale(m.Stored(k, i), look.Low, look.High)
			r, g, b = r+share*float32(look.Colour.R), g+share*float32(look.Colour.G), b+share*float32(look.Colour.B)
		}
	}
	level := func(v float32) uint8 { return uint8(min(v+0.5, math.MaxUint8)) }
	return color.NRGBA{level(r), level(g), level(b), m.alpha(i)}
}

// bandOf gives some values their automatic contrast.
func (m *Image) bandOf(name string, colour color.NRGBA, values []float32) Band {
	grey := Image{Width: m.Width, Height: m.Height, Channels: 1, Display: m.Display, deep: values}
	grey.autoContrast(0)
	return Band{name, Look{Colour: colour, Low: grey.Low, High: grey.High}, values}
}

// findBands sets the bands of an image that is no composite.
func (s *stored) findBands() {
	m := &s.Image
	measured := func(value func(i int) float32) {
		values := make([]float32, m.Width*m.Height)
		for i := range values {
			values[i] = value(i)
		}
		m.Bands = []Band{m.bandOf("Grey", white, values)}
	}
	own := func(name string, colour color.NRGBA) Band {
		return Band{Name: name, Look: Look{Colour: colour, Low: m.Low, High: m.High}}
	}
	switch {
	case s.lookupTable && m.indices != nil:
		measured(func(i int) float32 { return float32(m.indices[i]) })
	case s.whiteIsZero:
		measured(func(i int) float32 { return s.white - m.Value(i%m.Width, i/m.Width, 0) })
	case m.Channels == 1:
		m.Bands = []Band{own("Grey", white)}
	default:
		m.Bands = []Band{own("Red", red), own("Green", green), own("Blue", blue)}
	}
}

// isLookupTable tells a palette that colours measurements from one that holds a picture's colours: it runs smoothly.
func isLookupTable(palette [][3]uint8) bool {
	const steepest = 24
	for k := 2; k < len(palette)-1; k++ { // some mark the first and the last value
		for c, v := range palette[k] {
			if max(v, palette[k-1][c])-min(v, palette[k-1][c]) > steepest {
				return false
			}
		}
	}
	return len(palette) == 256 && palette[1] != palette[len(palette)-2]
}

// compose makes the picture of separate channels.
func (s *stored) compose() {
	const mostShown = 4 // more would add up to white
	m := &s.Image
	colours := bandColours
	if len(s.planes) == 3 || s.firstAreRGB {
		colours = append([]color.NRGBA{red, green, blue}, bandColours[1:]...)
	}
	for k, values := range s.planes {
		name, colour := fmt.Sprint("Channel ", k+1), colours[k%len(colours)]
		if k < len(s.names) && s.names[k] != "" {
			name = s.names[k]
		}
		if k < len(s.colours) && s.colours[k] != rgb(0) && s.colours[k] != s.colours[(k+1)%len(s.colours)] {
			colour = s.colours[k]
		}
		band := m.bandOf(name, colour, values)
		band.Hidden = k >= mostShown && len(s.planes) > len(bandColours) || s.firstAreRGB && k >= 3
		if s.firstAreRGB && k < 3 && s.full > 0 {
			band.Low, band.High = 0, s.full
		}
		m.Bands = append(m.Bands, band)
	}
	m.Composite = true
	m.Low, m.High = 0, math.MaxUint8
	m.Display = m.Composed(m.Looks())
}
