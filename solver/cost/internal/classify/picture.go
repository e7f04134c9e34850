// Package classify finds everything that looks like what the strokes are on.
// docs/costs.md describes the method.
package classify

import (
	"context"
	"image"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// packing turns values from −4 to 4 into 16-bit numbers.
const packing = 8192

// A Picture is an image with its features. A volume's slices follow each other, so it has Height·Depth rows.
type Picture struct {
	Width, Height, Depth int
	Spacing              [3]float64 // relative to the least of them

	threads  int
	channels [][]int16       // evenly lit
	wide     []ndimage.Image // each channel's surroundings
	surveyed [][]float32     // samples from all over it
	tiles    []tile
	kept     [][]int16 // the features of as many tiles as fit the budget
}

// Analyse computes an image's features. Those beyond a budget of bytes are computed again whenever they are needed.
func Analyse(ctx context.Context, channels []ndimage.Source, budget int64, threads int) (*Picture, error) {
	grid := channels[0].Grid
	p := &Picture{Width: grid.Size[0], Height: grid.Size[1], Depth: grid.Size[2], Spacing: grid.Spacing, threads: threads}
	for _, channel := range channels {
		p.channels = append(p.channels, p.evenlyLit(ctx, channel))
		p.wide = append(p.wide, p.surroundings(p.channels[len(p.channels)-1]))
	}
	for z := range p.Depth {
		for y := 0; y < p.Height; y += tileHeight {
			for x := 0; x < p.Width; x += tileWidth {
				p.tiles = append(p.tiles, tile{image.Rect(x, y, min(x+tileWidth, p.Width), min(y+tileHeight, p.Height)), z})
			}
		}
	}

	affordable := 0
	for ; affordable < len(p.tiles) && budget > 0; affordable++ {
		budget -= 2 * int64(p.featureCount()*p.tiles[affordable].Dx()*p.tiles[affordable].Dy())
	}
	p.kept = make([][]int16, len(p.tiles))
	p.eachTile(ctx, func(k int, d *scratchPool) {
		if k < affordable {
			p.kept[k] = p.features(k, d)
		}
	})
	p.surveyed = p.survey(ctx)
	return p, ctx.Err()
}

func (p *Picture) size() image.Point { return image.Pt(p.Width, p.Height) }

func (p *Picture) eachTile(ctx context.Context, do func(k int, d *scratchPool)) {
	parallel.Each(len(p.tiles), p.threads, func(k int) {
		if ctx.Err() != nil {
			return
		}
		d := scratchPools.Get().(*scratchPool)
		d.begin(p.tiles[k], p.Spacing)
		do(k, d)
		scratchPools.Put(d)
	})
}

func (p *Picture) eachRow(ctx context.Context, do func(y int, scratch []float32)) {
	parallel.Rows(p.Height*p.Depth, p.threads, func(from, to int) {
		scratch := make([]float32, 2*p.Width)
		for y := from; y < to && ctx.Err() == nil; y++ {
			do(y, scratch)
		}
	})
}

// evenlyLit reads a channel.
func (p *Picture) evenlyLit(ctx context.Context, channel ndimage.Source) []int16 {
	const dimmest = 0.3
	values := make([]int16, p.Width*p.Height*p.Depth)
	p.eachRow(ctx, func(y int, scratch []float32) {
		channel.Row(y, scratch[:p.Width])
		vector.Pack(values[y*p.Width:][:p.Width], scratch, packing)
	})
	if p.Depth > 1 { // a scanner has no lamp
		return values
	}

	light := fitLighting(values, p.Width, p.Height)
	level, gain := light.effectOn(values, p.Width, p.Height)
	powers := make([][]float32, lightingDegree+1)
	for i := range powers {
		for x := range p.Width {
			powers[i] = append(powers[i], float32(math.Pow(centred(x, p.Width), float64(i))))
		}
	}
	p.eachRow(ctx, func(y int, scratch []float32) {
		packed, row, lit := values[y*p.Width:][:p.Width], scratch[:p.Width], scratch[p.Width:]
		coefficients := light.alongRow(centred(y, p.Height))
		vector.Combine(lit, powers, coefficients[:], level, vector.NoFloor)
		vector.Unpack(row, packed, 1.0/packing)
		vector.Mix(row, row, lit, 1, -1)

		vector.Combine(lit, [][]float32{lit}, []float32{gain}, 1-gain*level, dimmest)
		vector.Div(row, row, lit)
		vector.Scale(row, row, 1, level)
		vector.Pack(packed, row, packing)
	})
	return values
}
