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

const (
	evenBytes = 0x00ff00ff
	opaque    = 0xff000000
)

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

	premultiplied bool
}

func (p *photo) adopt(source *document.Source, levels Levels) {
	if p.source == source && p.levels == levels {
		return
	}
	*p = photo{source: source, levels: levels, mips: []*image.NRGBA{source.Shown()}}
	if levels.Looks != nil {
		p.mips[0] = source.Composed(*levels.Looks)
	} else if levels != (Levels{}) {
		p.mips[0] = source.Windowed(levels.Low, levels.High)
	}
}

func (p *photo) adoptCutout(cutout *image.RGBA) {
	pixels := (*image.NRGBA)(cutout)
	if len(p.mips) == 0 || p.mips[0] != pixels {
		*p = photo{mips: []*image.NRGBA{pixels}, premultiplied: true}
	}
}

// onChecker lays one of the photo's pixels on the checkerboard.
func (p *photo) onChecker(c pixel, x, y int) pixel {
	if !p.premultiplied {
		return over(checker(x, y), c)
	}
	// The share is rounded up, so that no channel of the sum overflows.
	behind := mix(checker(x, y), 0, min(c>>24+2, 256))
	return (behind&^opaque + c&^opaque) | opaque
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

// draw fills an area of dst with the photo: smooth from afar, crisp from close.
func (p *photo) draw(dst *image.RGBA, area image.Rectangle, v Viewport) {
	const crispFrom = 3
	level := max(int(math.Ceil(math.Log2(0.75/v.Zoom))), 0)
	source := p.mip(level)
	scale, crisp := math.Ldexp(1, -level), v.Zoom >= crispFrom
	columns := v.taps(area.Min.X, area.Max.X, v.Origin.X, scale, source.Rect.Dx(), crisp)
	rows := v.taps(area.Min.Y, area.Max.Y, v.Origin.Y, scale, source.Rect.Dy(), crisp)
	parallel.Rows(len(rows), 0, func(from, to int) {
		for y := from; y < to; y++ {
			a, b := source.Pix[rows[y].first*source.Stride:], source.Pix[rows[y].second*source.Stride:]
			out := dst.Pix[dst.PixOffset(area.Min.X, area.Min.Y+y):]
			for x, t := range columns {
				c := mix(mix(load(a, t.first), load(a, t.second), t.share), mix(load(b, t.first), load(b, t.second), t.share), rows[y].share)
				if c>>24 < 255 {
					c = p.onChecker(c, x, y)
				}
				store(out, x, c)
			}
		}
	})
}
