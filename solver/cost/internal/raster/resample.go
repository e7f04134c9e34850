// Package raster holds the pixel arithmetic of the cost model.
package raster

import (
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// RowFunc fills dst with row y, its channels interleaved.
type RowFunc func(y int, dst []float32)

// A Grid is a small image with interleaved channels.
type Grid struct {
	Width, Height, Channels int
	Values                  []float32
}

// NewGrid returns a grid of zeros.
func NewGrid(width, height, channels int) Grid {
	return Grid{width, height, channels, make([]float32, width*height*channels)}
}

// Row returns the values of row y.
func (g Grid) Row(y int) []float32 { return g.Values[y*g.Width*g.Channels:][:g.Width*g.Channels] }

// Fit returns the size with about this many pixels and the given shape.
func Fit(width, height, pixels int) (w, h int) {
	scale := math.Sqrt(float64(pixels) / float64(width*height))
	side := func(n int) int { return min(max(1, int(math.Round(scale*float64(n)))), pixels/64) }
	return side(width), side(height)
}

// A span is the source pixels that make one resampled pixel.
type span struct {
	first   int
	weights []float32
}

// spans averages by area when shrinking, and interpolates when enlarging.
func spans(from, to int) []span {
	ratio := float64(from) / float64(to)
	half, out := max(ratio, 1)/2, make([]span, to)
	for k := range out {
		centre := (float64(k) + 0.5) * ratio
		low, high := max(centre-half, 0), min(centre+half, float64(from))
		out[k].first = int(low)
		for i := math.Floor(low); i < high; i++ {
			out[k].weights = append(out[k].weights, float32((min(i+1, high)-max(i, low))/(high-low)))
		}
	}
	return out
}

// A gathering is one term of every resampled value of a row.
type gathering struct {
	places  []uint32
	weights []float32
}

func gatherings(across []span, channels int) (terms []gathering) {
	for x, s := range across {
		for k, weight := range s.weights {
			if k == len(terms) {
				terms = append(terms, gathering{make([]uint32, len(across)*channels), make([]float32, len(across)*channels)})
			}
			for c := range channels {
				terms[k].places[x*channels+c] = uint32((s.first+k)*channels + c)
				terms[k].weights[x*channels+c] = weight
			}
		}
	}
	return terms
}

// Resample fills g from an image of another size, with as many channels.
func (g Grid) Resample(width, height int, row RowFunc, threads int) {
	across, down, n := gatherings(spans(width, g.Width), g.Channels), spans(height, g.Height), g.Channels
	parallel.Rows(g.Height, threads, func(from, to int) {
		line, sum, loaded := make([]float32, width*n), make([]float32, width*n), -1
		for y := from; y < to; y++ {
			clear(sum)
			for k, weight := range down[y].weights {
				source := down[y].first + k
				if source != loaded {
					row(source, line)
					loaded = source
				}
				vector.Mix(sum, sum, line, 1, weight)
			}
			clear(g.Row(y))
			for _, term := range across {
				vector.AddGathered(g.Row(y), sum, term.places, term.weights)
			}
		}
	})
}

// Blur smooths a grid of one channel in place, with the kernel (side, 1 − 2·side, side) both ways.
func (g Grid) Blur(side float32) {
	line, above, kernel := make([]float32, g.Width+2), slices.Clone(g.Row(0)), []float32{side, 1 - 2*side, side}
	for y := range g.Height {
		here := g.Row(y)
		vector.Combine(line[1:][:g.Width], [][]float32{above, here, g.Row(min(y+1, g.Height-1))}, kernel, 0, vector.NoFloor)
		line[0], line[g.Width+1] = line[1], line[g.Width]
		copy(above, here)
		vector.Combine(here, [][]float32{line, line[1:], line[2:]}, kernel, 0, vector.NoFloor)
	}
}

// An Enlarger reads a one-channel grid at another size, by bilinear interpolation.
type Enlarger struct {
	source       Grid
	across, down taps
}

type taps struct {
	at   []int32
	next []float32 // the share of the following pixel
}

// newTaps places each sample at offset within its pixel: ½ for values at pixel
// centres, 1 for forward differences.
func newTaps(from, to int, offset float64) taps {
	out := taps{make([]int32, to), make([]float32, to)}
	for k := range to {
		at := min(max((float64(k)+offset)*float64(from)/float64(to)-offset, 0), float64(from-1))
		out.at[k], out.next[k] = int32(at), float32(at-math.Floor(at))
	}
	return out
}

// Enlarger returns a reader of g at the given size; see newTaps for offset.
func (g Grid) Enlarger(width, height int, offset float64) Enlarger {
	return Enlarger{g, newTaps(g.Width, width, offset), newTaps(g.Height, height, offset)}
}

// Row writes row y, times scale, to dst, using scratch, which is one longer than a source row.
func (e Enlarger) Row(y int, scale float32, dst, scratch []float32) {
	at, next := int(e.down.at[y]), e.down.next[y]
	above, below := e.source.Row(at), e.source.Row(min(at+1, e.source.Height-1))
	vector.Mix(scratch[:len(above)], above, below, scale*(1-next), scale*next)
	vector.Interpolate(dst[:len(e.across.at)], scratch, e.across.at, e.across.next)
}

// Stretch reads a one-channel image at another size, by bilinear interpolation.
// What it returns serves one goroutine, and is quickest on rows in order.
func Stretch(width, height int, row RowFunc, toWidth, toHeight int) RowFunc {
	if width == toWidth && height == toHeight {
		return row
	}
	pair, down, loaded := NewGrid(width, 2, 1), newTaps(height, toHeight, 0.5), int32(-1)
	between := Enlarger{pair, newTaps(width, toWidth, 0.5), newTaps(1, 1, 0.5)}
	scratch := make([]float32, width+1)
	return func(y int, dst []float32) {
		if down.at[y] != loaded {
			loaded = down.at[y]
			row(int(loaded), pair.Row(0))
			row(min(int(loaded)+1, height-1), pair.Row(1))
		}
		between.down.next[0] = down.next[y]
		between.Row(0, 1, dst, scratch)
	}
}
