// Package raster holds the pixel arithmetic of the cost model.
package raster

import (
	"math"

	"scribblecut/internal/parallel"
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

// Resample fills g from an image of another size, with as many channels.
func (g Grid) Resample(width, height int, row RowFunc, threads int) {
	across, down, n := spans(width, g.Width), spans(height, g.Height), g.Channels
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
				for i, v := range line {
					sum[i] += weight * v
				}
			}
			out := g.Row(y)
			for x, s := range across {
				for c := range n {
					var v float32
					for k, weight := range s.weights {
						v += weight * sum[(s.first+k)*n+c]
					}
					out[x*n+c] = v
				}
			}
		}
	})
}

// Blur returns the grid smoothed with the kernel (side, 1 − 2·side, side) both ways.
func (g Grid) Blur(side float32, threads int) Grid {
	out, n, middle := NewGrid(g.Width, g.Height, g.Channels), g.Channels, 1-2*side
	parallel.Rows(g.Height, threads, func(from, to int) {
		line := make([]float32, (g.Width+2)*n)
		for y := from; y < to; y++ {
			above, below, dst := g.Row(max(y-1, 0)), g.Row(min(y+1, g.Height-1)), out.Row(y)
			for i, v := range g.Row(y) {
				line[n+i] = middle*v + side*(above[i]+below[i])
			}
			copy(line[:n], line[n:])
			copy(line[len(line)-n:], line[len(line)-2*n:])
			for i := range dst {
				dst[i] = middle*line[i+n] + side*(line[i]+line[i+2*n])
			}
		}
	})
	return out
}

// An Enlarger reads a one-channel grid at another size, by bilinear interpolation.
type Enlarger struct {
	source Grid
	across []tap
	down   []tap
}

type tap struct {
	at   int32
	next float32 // the share of the following pixel
}

// taps places each sample at offset within its pixel: ½ for values at pixel
// centres, 1 for forward differences.
func taps(from, to int, offset float64) []tap {
	out := make([]tap, to)
	for k := range out {
		at := min(max((float64(k)+offset)*float64(from)/float64(to)-offset, 0), float64(from-1))
		out[k] = tap{int32(at), float32(at - math.Floor(at))}
	}
	return out
}

// Enlarger returns a reader of g at the given size; see taps for offset.
func (g Grid) Enlarger(width, height int, offset float64) Enlarger {
	return Enlarger{g, taps(g.Width, width, offset), taps(g.Height, height, offset)}
}

// Row writes row y, times scale, to dst, using scratch, which is one longer than a source row.
func (e Enlarger) Row(y int, scale float32, dst, scratch []float32) {
	t := e.down[y]
	above, below := e.source.Row(int(t.at)), e.source.Row(min(int(t.at)+1, e.source.Height-1))
	for x, v := range above {
		scratch[x] = scale * (v + t.next*(below[x]-v))
	}
	dst = dst[:len(e.across)]
	for x, t := range e.across {
		v := scratch[t.at]
		dst[x] = v + t.next*(scratch[t.at+1]-v)
	}
}

// Stretch reads a one-channel image at another size, by bilinear interpolation.
// What it returns serves one goroutine, and is quickest on rows in order.
func Stretch(width, height int, row RowFunc, toWidth, toHeight int) RowFunc {
	if width == toWidth && height == toHeight {
		return row
	}
	pair, down, loaded := NewGrid(width, 2, 1), taps(height, toHeight, 0.5), int32(-1)
	between := Enlarger{pair, taps(width, toWidth, 0.5), make([]tap, 1)}
	scratch := make([]float32, width+1)
	return func(y int, dst []float32) {
		if down[y].at != loaded {
			loaded = down[y].at
			row(int(loaded), pair.Row(0))
			row(min(int(loaded)+1, height-1), pair.Row(1))
		}
		between.down[0].next = down[y].next
		between.Row(0, 1, dst, scratch)
	}
}
