package tiff

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"scribblecut/internal/parallel"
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

// A Raster says what a page's decoded rows hold.
type Raster struct {
	Width, Height int
	Channels      int // 1 or 3
	HasAlpha      bool
	Full          float32 // the value of white, or 0 for signed and float data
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

// A RowVisitor is lent a row's values, as stored but with brighter always more, and its alpha in [0, 1] or nil.
// It is called from several goroutines.
type RowVisitor func(y int, values, alpha []float32)

// Decode reads the page's pixels row by row, so that a large page is never held as floats. The caller checks Size first.
func (p Page) Decode(begin func(Raster) RowVisitor) error {
	l, err := p.layout()
	if err != nil {
		return err
	}
	m, err := l.colourModel()
	if err != nil {
		return err
	}
	visit := begin(m.Raster)
	return l.eachRow(func() func(int, []float32) {
		var alpha []float32
		if m.HasAlpha {
			alpha = make([]float32, l.width)
		}
		return func(y int, samples []float32) { visit(y, m.interpret(samples, alpha), alpha) }
	})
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
	for range l.samples {
		planes = append(planes, make([]float32, l.width*l.height))
	}
	deal := func(y int, samples []float32) {
		for sample, values := range planes {
			for x := range l.width {
				values[y*l.width+x] = samples[x*l.samples+sample]
			}
		}
	}
	return planes, l.full(), l.eachRow(func() func(int, []float32) { return deal })
}

func (l *layout) full() float32 {
	if l.format != unsigned {
		return 0
	}
	return float32(math.Ldexp(1, l.bits) - 1)
}

// eachRow lends each row's samples, pixel after pixel. Each goroutine gets a visitor of its own.
func (l *layout) eachRow(visitor func() func(y int, samples []float32)) error {
	const mostParts = 16
	faults := make([]error, min(l.down(), mostParts))
	parallel.Each(len(faults), 0, func(part int) {
		visit, samples, line := visitor(), make([]float32, l.width*l.samples), make([]float32, l.blockWidth*l.samples/l.planes)
		for band := part * l.down() / len(faults); band < (part+1)*l.down()/len(faults) && faults[part] == nil; band++ {
			faults[part] = l.readBand(band, samples, line, visit)
		}
	})
	return cmp.Or(faults...)
}

// readBand reads the blocks that lie side by side, with room for a row of the page and one of a block.
func (l *layout) readBand(band int, samples, line []float32, visit func(y int, samples []float32)) (err error) {
	top, together := band*l.blockHeight, l.samples/l.planes
	rows, blocks := min(l.blockHeight, l.height-top), make([][]byte, l.across()*l.planes)
	for k := range blocks {
		blocks[k], err = l.inflate((k/l.across()*l.down()+band)*l.across()+k%l.across(), rows)
		if err != nil {
			return err
		}
	}
	for y := range rows {
		for k, data := range blocks {
			plane, left := k/l.across(), k%l.across()*l.blockWidth
			l.unpack(data[y*l.rowBytes():][:l.rowBytes()], line)
			out, inside := samples[left*l.samples+plane:], line[:min(l.blockWidth, l.width-left)*together]
			if l.planes == 1 {
				copy(out, inside)
				continue
			}
			for i, v := range inside {
				out[i*l.planes] = v
			}
		}
		visit(top+y, samples)
	}
	return nil
}
