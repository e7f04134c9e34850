package tiff

import (
	"errors"
	"fmt"
)

// A colourModel says what a page's samples mean.
type colourModel struct {
	Raster
	photometric, samples, colours int
	premultiplied                 bool
}

func (l *layout) colourModel() (m colourModel, err error) {
	m.Raster = Raster{Width: l.width, Height: l.height, Channels: 1, Full: l.full()}
	m.photometric, m.samples, m.colours = l.first(tagPhotometric, blackIsZero), l.samples, 1
	switch {
	case m.photometric == rgb, m.photometric == yCbCr && l.compression == jpegCoded:
		m.Channels, m.colours = 3, 3
	case m.photometric == cmyk:
		m.Channels, m.colours = 3, 4
	case m.photometric == paletted:
		table := l.numbers(tagColourMap)
		for k, n := 0, len(table)/3; k < n; k++ {
			m.Palette = append(m.Palette, [3]uint8{uint8(table[k] >> 8), uint8(table[n+k] >> 8), uint8(table[2*n+k] >> 8)})
		}
	case m.photometric > blackIsZero:
		return m, fmt.Errorf("TIFF colour model %d is not supported; save as RGB or grey", m.photometric)
	}
	if l.samples < m.colours || m.photometric == paletted && (m.Full == 0 || float32(len(m.Palette)) <= m.Full) {
		return m, errors.New("the TIFF header is damaged")
	}

	extra := l.first(tagExtraSamples, 0)
	m.Inverted = m.photometric == whiteIsZero
	m.HasAlpha = l.samples > m.colours && (extra == premultiplied || extra == straightAlpha)
	m.premultiplied = m.HasAlpha && extra == premultiplied && m.photometric != paletted
	if !m.HasAlpha && m.photometric == blackIsZero && l.samples >= 3 {
		m.Channels = 3 // unnamed channels, as in fluorescence images
	}
	return m, nil
}

// interpret separates a row's colour from its alpha, and converts it to grey or RGB in place.
func (m *colourModel) interpret(samples, alpha []float32) (values []float32) {
	inverts, opaque := m.Inverted || m.photometric == cmyk, max(m.Full, 1)
	if m.samples == m.Channels && !inverts {
		return samples
	}
	for x := range m.Width {
		in, gain := samples[x*m.samples:][:m.samples], float32(1)
		if m.HasAlpha {
			alpha[x] = in[m.colours] / opaque
		}
		if m.premultiplied && alpha[x] > 0 {
			gain = 1 / alpha[x]
		}
		if m.photometric == cmyk {
			gain *= 1 - in[3]/opaque
		}
		for c, v := range in[:m.Channels] {
			if inverts {
				v = m.Full - v
			}
			samples[x*m.Channels+c] = v * gain
		}
	}
	return samples[:m.Width*m.Channels]
}
