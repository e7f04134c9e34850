package tiff

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Photometric interpretations.
const (
	whiteIsZero = 0
	blackIsZero = 1
	rgb         = 2
	paletted    = 3
	cmyk        = 5
	yCbCr       = 6
)

// Kinds of extra samples.
const (
	premultiplied = 1
	straightAlpha = 2
)

// Sample formats.
const (
	unsigned = 1
	signed   = 2
	floating = 3
)

// MostChannels is how many an image may have.
const MostChannels = 64

// A Raster is a decoded page.
type Raster struct {
	Width, Height int
	Channels      int       // 1 or 3
	Values        []float32 // as stored, but brighter is always more
	Alpha         []float32 // in [0, 1], or nil
	Full          float32   // the value of white, or 0 for signed and float data
	Palette       [][3]uint8
	Inverted      bool // the stored values are Full less these
}

// A layout says how a page's samples are stored.
type layout struct {
	Page
	width, height, samples, bits, format int
	blockWidth, blockHeight              int
	planes                               int // separately stored sample planes
	offsets, counts                      []uint64
	compression                          int
}

func (p Page) layout() (*layout, error) {
	l := &layout{
		Page: p, samples: p.first(tagSamples, 1), bits: p.first(tagBits, 1), format: p.first(tagSampleFormat, unsigned),
		planes: 1, compression: p.first(tagCompression, uncompressed),
	}
	l.width, l.height = p.Size()
	l.blockWidth, l.blockHeight = l.width, min(p.first(tagRowsPerStrip, l.height), l.height)
	l.offsets, l.counts = p.numbers(tagStripOffsets), p.numbers(tagStripByteCounts)
	tile := p.first(tagTileWidth, 0)
	if tile > 0 {
		l.blockWidth, l.blockHeight = tile, p.first(tagTileHeight, 0)
		l.offsets, l.counts = p.numbers(tagTileOffsets), p.numbers(tagTileByteCounts)
	}
	if p.first(tagPlanar, 1) == 2 {
		l.planes = l.samples
	}
	const largestTile = 4096
	switch {
	case min(l.width, l.height, l.blockWidth, l.blockHeight, l.samples, l.bits) < 1,
		l.blockWidth > max(2*l.width, largestTile), l.blockHeight > max(2*l.height, largestTile):
		return nil, errors.New("the TIFF header is damaged")
	case l.samples > MostChannels:
		return nil, fmt.Errorf("the TIFF has %d channels; up to %d can be used", l.samples, MostChannels)
	case l.format < unsigned || l.format > floating,
		l.format == floating && l.bits != 16 && l.bits != 32 && l.bits != 64,
		l.bits > 32 && l.bits != 64,
		slices.ContainsFunc(p.numbers(tagBits), func(b uint64) bool { return b != uint64(l.bits) }):
		return nil, fmt.Errorf("TIFF samples of format %d and %v bits are not supported; save as 16-bit or float32", l.format, p.numbers(tagBits))
	case min(len(l.offsets), len(l.counts)) < l.across()*l.down()*l.planes:
		return nil, errCutShort
	}
	return l, l.checkSize()
}

func (l *layout) across() int { return (l.width + l.blockWidth - 1) / l.blockWidth }
func (l *layout) down() int   { return (l.height + l.blockHeight - 1) / l.blockHeight }

func (l *layout) rowBytes() int { return (l.blockWidth*l.samples/l.planes*l.bits + 7) / 8 }

// checkSize refuses, before anything is allocated, a size that the file cannot hold.
func (l *layout) checkSize() error {
	ratio := 4000.0 // beyond what LZW and Deflate reach
	switch l.compression {
	case uncompressed:
		ratio = 1
	case zstandard, zstandardOld:
		ratio = 50_000
	}
	if float64(l.rowBytes())*float64(l.across()*l.planes)*float64(l.height) > ratio*float64(len(l.data)) {
		return errCutShort
	}
	return nil
}

// Decode reads the page's pixels. The caller checks Size first.
func (p Page) Decode() (*Raster, error) {
	l, err := p.layout()
	if err != nil {
		return nil, err
	}
	all, err := l.read()
	if err != nil {
		return nil, err
	}
	return l.interpret(all)
}

// Samples is how many a pixel has.
func (p Page) Samples() int { return p.first(tagSamples, 1) }

// IsRGB reports whether the first three samples are colours.
func (p Page) IsRGB() bool { return p.first(tagPhotometric, blackIsZero) == rgb }

// HasChannels reports whether the page has samples that are neither its colour nor its one alpha.
func (p Page) HasChannels() bool {
	colours := map[int]int{whiteIsZero: 1, blackIsZero: 1, rgb: 3}[p.first(tagPhotometric, blackIsZero)]
	extra := p.first(tagExtraSamples, 0)
	alpha := p.Samples() == colours+1 && (extra == premultiplied || extra == straightAlpha)
	return colours > 0 && p.Samples() > colours && !alpha
}

// Planes reads each sample's stored values, and the largest that their type can hold, or 0. The caller checks Size first.
func (p Page) Planes() (planes [][]float32, full float32, err error) {
	l, err := p.layout()
	if err != nil {
		return nil, 0, err
	}
	all, err := l.read()
	if err != nil || l.samples == 1 {
		return [][]float32{all}, l.full(), err
	}
	for sample := range l.samples {
		planes = append(planes, make([]float32, l.width*l.height))
		for i := range planes[sample] {
			planes[sample][i] = all[i*l.samples+sample]
		}
	}
	return planes, l.full(), nil
}

func (l *layout) full() float32 {
	if l.format != unsigned {
		return 0
	}
	return float32(math.Ldexp(1, l.bits) - 1)
}

// read returns all samples, pixel after pixel.
func (l *layout) read() ([]float32, error) {
	all, line := make([]float32, l.width*l.height*l.samples), make([]float32, l.blockWidth*l.samples/l.planes)
	for block := range l.across() * l.down() * l.planes {
		plane, left, top := block/(l.across()*l.down()), block%l.across()*l.blockWidth, block/l.across()%l.down()*l.blockHeight
		rows := min(l.blockHeight, l.height-top)
		data, err := l.inflate(block, rows)
		if err != nil {
			return nil, err
		}
		for y := range rows {
			l.unpack(data[y*l.rowBytes():][:l.rowBytes()], line)
			out := all[((top+y)*l.width+left)*l.samples+plane:]
			for k, v := range line[:min(l.blockWidth, l.width-left)*l.samples/l.planes] {
				out[k*l.planes] = v
			}
		}
	}
	return all, nil
}

// interpret separates colour from alpha, and converts it to grey or RGB.
func (l *layout) interpret(all []float32) (*Raster, error) {
	r := &Raster{Width: l.width, Height: l.height, Channels: 1, Full: l.full()}
	model, colours, opaque := l.first(tagPhotometric, blackIsZero), 1, max(r.Full, 1)
	switch {
	case model == rgb, model == yCbCr && l.compression == jpegCoded:
		r.Channels, colours = 3, 3
	case model == cmyk:
		r.Channels, colours = 3, 4
	case model == paletted:
		table := l.numbers(tagColourMap)
		for k, n := 0, len(table)/3; k < n; k++ {
			r.Palette = append(r.Palette, [3]uint8{uint8(table[k] >> 8), uint8(table[n+k] >> 8), uint8(table[2*n+k] >> 8)})
		}
	case model > blackIsZero:
		return nil, fmt.Errorf("TIFF colour model %d is not supported; save as RGB or grey", model)
	}
	if l.samples < colours || model == paletted && (r.Full == 0 || float32(len(r.Palette)) <= r.Full) {
		return nil, errors.New("the TIFF header is damaged")
	}
	r.Inverted = model == whiteIsZero
	extra := l.first(tagExtraSamples, 0)
	if l.samples > colours && (extra == premultiplied || extra == straightAlpha) {
		r.Alpha = make([]float32, l.width*l.height)
	} else if model == blackIsZero && l.samples >= 3 {
		r.Channels = 3 // unnamed channels, as in fluorescence images
	}
	r.Values = all[:l.width*l.height*r.Channels]
	for i := range l.width * l.height {
		in, gain := all[i*l.samples:][:l.samples], float32(1)
		if r.Alpha != nil {
			r.Alpha[i] = in[colours] / opaque
			if extra == premultiplied && r.Alpha[i] > 0 && model != paletted {
				gain = 1 / r.Alpha[i]
			}
		}
		if model == cmyk {
			gain *= 1 - in[3]/opaque
		}
		for c, v := range in[:r.Channels] {
			if model == whiteIsZero || model == cmyk {
				v = r.Full - v
			}
			r.Values[i*r.Channels+c] = v * gain
		}
	}
	return r, nil
}
