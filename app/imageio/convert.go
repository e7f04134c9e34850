package imageio

import (
	"encoding/binary"
	"image"
	"image/color"
	"image/draw"
	"math"
	"slices"

	"scribblecut/internal/parallel"
)

// stored is a picture as its file has it, before it is turned upright.
type stored struct {
	Image
	full        float32 // the format's value for white
	orientation int
	opaque      bool // that is known without looking

	lookupTable bool // the palette only colours the indices, which are measurements
	whiteIsZero bool
	white       float32 // what its values are taken from, if so

	planes      [][]float32 // separate channels, in place of the pixels
	firstAreRGB bool
	names       []string
	colours     []color.NRGBA
}

func newStored(width, height int) *stored {
	s := storedWithoutPixels(width, height)
	s.Display = image.NewNRGBA(s.Display.Rect)
	return s
}

func storedWithoutPixels(width, height int) *stored {
	display := &image.NRGBA{Rect: image.Rect(0, 0, width, height)}
	return &stored{Image: Image{Width: width, Height: height, Depth: 1, Channels: 3, Page: 1, Pages: 1, Display: display}}
}

func fromStandard(picture image.Image) *stored {
	bounds := picture.Bounds()
	s := newStored(bounds.Dx(), bounds.Dy())
	switch picture := picture.(type) {
	case *image.Gray16, *image.RGBA64, *image.NRGBA64:
		s.take16(picture)
	case *image.Paletted:
		s.indices = make([]uint8, 0, s.Width*s.Height)
		for y := range s.Height {
			s.indices = append(s.indices, picture.Pix[y*picture.Stride:][:s.Width]...)
		}
		s.applyPalette(picture.Palette)
	case *image.RGBA:
		s.takePremultiplied(picture)
	case *image.NRGBA:
		for y := range s.Height {
			copy(s.Display.Pix[y*s.Display.Stride:][:4*s.Width], picture.Pix[y*picture.Stride:])
		}
	default:
		// What is left is opaque, and draw has fast paths only to RGBA.
		s.opaque = true
		if picture.ColorModel() == color.GrayModel {
			s.Channels = 1
		}
		parallel.Rows(s.Height, 0, func(from, to int) {
			draw.Draw((*image.RGBA)(s.Display), image.Rect(0, from, s.Width, to), picture, bounds.Min.Add(image.Pt(0, from)), draw.Src)
		})
	}
	return s
}

func (s *stored) takePremultiplied(picture *image.RGBA) {
	var target draw.Image = s.Display
	if picture.Opaque() {
		target = (*image.RGBA)(s.Display) // a plain copy
	}
	draw.Draw(target, s.Display.Rect, picture, picture.Rect.Min, draw.Src)
}

func (s *stored) applyPalette(palette color.Palette) {
	var packed [256]uint32
	var table [][3]uint8
	s.opaque = len(s.indices) > 0 && len(palette) > int(slices.Max(s.indices))
	for k, entry := range palette[:min(len(palette), len(packed))] {
		c := color.NRGBAModel.Convert(entry).(color.NRGBA)
		packed[k] = binary.LittleEndian.Uint32([]byte{c.R, c.G, c.B, c.A})
		table = append(table, [3]uint8{c.R, c.G, c.B})
		s.opaque = s.opaque && c.A == math.MaxUint8
	}
	s.lookupTable = isLookupTable(table)
	for i, index := range s.indices {
		binary.LittleEndian.PutUint32(s.Display.Pix[4*i:], packed[index])
	}
}

func (s *stored) take16(picture image.Image) {
	_, grey := picture.(*image.Gray16)
	if grey {
		s.Channels = 1
	}
	s.deep, s.full = make([]float32, 0, s.Width*s.Height*s.Channels), math.MaxUint16
	opaque := picture.(interface{ Opaque() bool }).Opaque()
	for i := range s.Width * s.Height {
		c := color.NRGBA64(picture.(image.RGBA64Image).RGBA64At(i%s.Width, i/s.Width))
		if !opaque {
			c = color.NRGBA64Model.Convert(picture.At(i%s.Width, i/s.Width)).(color.NRGBA64)
		}
		s.deep = append(s.deep, []float32{float32(c.R), float32(c.G), float32(c.B)}[:s.Channels]...)
		s.Display.Pix[4*i+3] = uint8(c.A >> 8)
		if !opaque {
			s.deepAlpha = append(s.deepAlpha, float32(c.A)/math.MaxUint16)
		}
	}
}

// finish turns the picture upright and derives what the format does not say.
func (s *stored) finish() *Image {
	m := &s.Image
	if s.orientation > 1 && s.orientation <= 8 {
		m.Display.Pix = orient(m.Display.Pix, m.Width, m.Height, s.orientation)
		m.deep = orient(m.deep, m.Width, m.Height, s.orientation)
		m.deepAlpha = orient(m.deepAlpha, m.Width, m.Height, s.orientation)
		m.indices = orient(m.indices, m.Width, m.Height, s.orientation)
		for k, values := range s.planes {
			s.planes[k] = orient(values, m.Width, m.Height, s.orientation)
		}
		m.Irregular = true
		if s.orientation >= 5 {
			m.DPI = DPI{m.DPI[1], m.DPI[0]}
			m.Geometry.Spacing[0], m.Geometry.Spacing[1] = m.Geometry.Spacing[1], m.Geometry.Spacing[0]
			m.Width, m.Height = m.Height, m.Width
			m.Display.Stride, m.Display.Rect = 4*m.Width, image.Rect(0, 0, m.Width, m.Height)
		}
	}
	if !m.DPI.known() {
		m.DPI = DPI{}
	}
	if s.planes != nil {
		s.compose()
		return m
	}
	m.Transparent = !s.opaque && !m.Display.Opaque()
	if !m.Transparent {
		m.deepAlpha = nil
	}
	m.unsigned16 = s.full == math.MaxUint16
	if m.Channels == 3 && m.isGrey() {
		m.Channels = 1
		for i := range len(m.deep) / 3 {
			m.deep[i] = m.deep[3*i]
		}
		m.deep = slices.Clone(m.deep[:len(m.deep)/3])
	}
	if len(m.Profile) < 128 || string(m.Profile[16:20]) != "RGB " {
		m.Profile = nil
	}
	m.autoContrast(s.full)
	if m.deep != nil && m.Display.Pix != nil {
		m.paint(m.Display, m.Low, m.High)
	}
	s.findBands()
	return m
}

func (m *Image) isGrey() bool {
	if m.deep != nil {
		return allGrey(m.deep, 3)
	}
	return allGrey(m.Display.Pix, 4)
}

func allGrey[T uint8 | float32](values []T, channels int) bool {
	for i := 2; i < len(values); i += channels {
		if values[i] != values[i-1] || values[i] != values[i-2] {
			return false
		}
	}
	return true
}

// orient applies an EXIF orientation to pixels of any number of channels.
func orient[T uint8 | float32](pixels []T, width, height, orientation int) []T {
	if pixels == nil {
		return nil
	}
	out, n := make([]T, len(pixels)), len(pixels)/(width*height)
	mirrorX := slices.Contains([]int{2, 3, 7, 8}, orientation)
	mirrorY := slices.Contains([]int{3, 4, 6, 7}, orientation)
	stepX, stepY, origin := 1, width, 0
	if orientation >= 5 {
		stepX, stepY = height, 1
	}
	if mirrorX {
		origin, stepX = origin+(width-1)*stepX, -stepX
	}
	if mirrorY {
		origin, stepY = origin+(height-1)*stepY, -stepY
	}
	parallel.Rows(height, 0, func(from, to int) {
		const block = 64 // columns at a time, so that a transposed write stays in the cache
		for left := 0; left < width; left += block {
			for y := from; y < to; y++ {
				for x := left; x < min(left+block, width); x++ {
					copy(out[(origin+x*stepX+y*stepY)*n:][:n], pixels[(y*width+x)*n:])
				}
			}
		}
	})
	return out
}
