package view

import (
	"encoding/binary"
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/internal/parallel"
)

// A pixel is red, green, blue and alpha, from the low byte up.
type pixel = uint32

const evenBytes = 0x00ff00ff

func load(pix []uint8, i int) pixel     { return binary.LittleEndian.Uint32(pix[4*i:]) }
func store(pix []uint8, i int, p pixel) { binary.LittleEndian.PutUint32(pix[4*i:], p) }

func pack(c document.Colour) pixel { return pixel(c.R) | pixel(c.G)<<8 | pixel(c.B)<<16 | 255<<24 }

// mix moves a towards b by share/256, two channels at a time.
func mix(a, b pixel, share uint32) pixel {
	even := (a&evenBytes*(256-share) + b&evenBytes*share + 0x00800080) >> 8 & evenBytes
	odd := (a>>8&evenBytes*(256-share) + b>>8&evenBytes*share + 0x00800080) &^ evenBytes
	return even | odd
}

// over lays p, by its alpha, on an opaque pixel.
func over(under, p pixel) pixel { return mix(under, p|255<<24, p>>24+p>>31) }

func checker(x, y int) pixel {
	if (x/10+y/10)&1 == 0 {
		return 0xffffffff
	}
	return 0xffcccccc
}

// A photo is an image at ever halved sizes, which keeps a distant view from aliasing.
type photo struct {
	source *document.Source
	levels Levels
	mips   []*image.NRGBA
}

func (p *photo) adopt(source *document.Source, levels Levels) {
	if p.source == source && p.levels == levels {
		return
	}
	*p = photo{source, levels, []*image.NRGBA{source.Display}}
	if levels != (Levels{}) {
		p.mips[0] = source.Windowed(levels.Low, levels.High)
	}
}

func (p *photo) mip(level int) *image.NRGBA {
	for len(p.mips) <= level {
		fine := p.mips[len(p.mips)-1]
		width, height := fine.Rect.Dx(), fine.Rect.Dy()
		half := image.NewNRGBA(image.Rect(0, 0, (width+1)/2, (height+1)/2))
		parallel.Rows(half.Rect.Dy(), 0, func(from, to int) {
			for y := from; y < to; y++ {
				a, b, out := fine.Pix[2*y*fine.Stride:], fine.Pix[min(2*y+1, height-1)*fine.Stride:], half.Pix[y*half.Stride:]
				for x := range half.Rect.Dx() {
					right := min(2*x+1, width-1)
					store(out, x, mix(mix(load(a, 2*x), load(a, right), 128), mix(load(b, 2*x), load(b, right), 128), 128))
				}
			}
		})
		p.mips = append(p.mips, half)
	}
	return p.mips[level]
}

type tap struct {
	first, second int
	share         uint32
}

// draw fills an area of dst with the photo: smooth from afar, crisp from close.
func (p *photo) draw(dst *image.RGBA, area image.Rectangle, v Viewport) {
	const crispFrom = 3
	level := max(int(math.Ceil(math.Log2(0.75/v.Zoom))), 0)
	source := p.mip(level)
	taps := func(from, to int, origin float64, size int) (out []tap) {
		for _, at := range v.samples(from, to, origin, math.Ldexp(1, -level)) {
			if v.Zoom >= crispFrom {
				at = math.Floor(at) + 0.5
			}
			at = min(max(at-0.5, 0), float64(size-1))
			out = append(out, tap{int(at), min(int(at)+1, size-1), uint32(256 * (at - math.Floor(at)))})
		}
		return out
	}
	columns, rows := taps(area.Min.X, area.Max.X, v.Origin.X, source.Rect.Dx()), taps(area.Min.Y, area.Max.Y, v.Origin.Y, source.Rect.Dy())
	parallel.Rows(len(rows), 0, func(from, to int) {
		for y := from; y < to; y++ {
			a, b, out := source.Pix[rows[y].first*source.Stride:], source.Pix[rows[y].second*source.Stride:], dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):]
			for x, t := range columns {
				c := mix(mix(load(a, t.first), load(a, t.second), t.share), mix(load(b, t.first), load(b, t.second), t.share), rows[y].share)
				if c>>24 < 255 {
					c = over(checker(x, y), c)
				}
				store(out, x, c)
			}
		}
	})
}
