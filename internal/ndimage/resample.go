package ndimage

import (
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// A span is the source cells along one axis that make one resampled cell.
type span struct {
	first   int
	weights []float32
}

// spans averages by area when shrinking, and interpolates linearly when enlarging.
func spans(low, high, count int) []span {
	ratio := float64(high-low) / float64(count)
	half, out := max(ratio, 1)/2, make([]span, count)
	for k := range out {
		centre := float64(low) + (float64(k)+0.5)*ratio
		from, to := max(centre-half, float64(low)), min(centre+half, float64(high))
		out[k].first = int(from)
		for i := math.Floor(from); i < to; i++ {
			out[k].weights = append(out[k].weights, float32((min(i+1, to)-max(i, from))/(to-from)))
		}
	}
	return out
}

// A term is one summand of every resampled value of a row.
type term struct {
	places  []uint32
	weights []float32
}

func termsOf(across []span, channels int) (terms []term) {
	for x, s := range across {
		for k, weight := range s.weights {
			if k == len(terms) {
				terms = append(terms, term{make([]uint32, len(across)*channels), make([]float32, len(across)*channels)})
			}
			for c := range channels {
				terms[k].places[x*channels+c] = uint32((s.first+k)*channels + c)
				terms[k].weights[x*channels+c] = weight
			}
		}
	}
	return terms
}

// A Source is a grid whose rows are read on demand, from several goroutines. A cell's channels follow each other.
type Source struct {
	Grid
	Channels int
	Row      RowFunc
}

// Source presents an image for resampling.
func (m Image) Source() Source { return Source{m.Grid, 1, m.ReadRow} }

// Resample returns a part of the source at another size: averaged by area where it shrinks, and interpolated where it grows.
func (s Source) Resample(part Box, size [3]int, threads int) []float32 {
	var along [3][]span
	for axis := range along {
		along[axis] = spans(part.Low[axis], part.High[axis], size[axis])
	}
	across, length := termsOf(along[0], s.Channels), size[0]*s.Channels
	left, right := part.Low[0]*s.Channels, part.High[0]*s.Channels
	out := make([]float32, length*size[1]*size[2])

	parallel.Rows(size[1]*size[2], threads, func(from, to int) {
		line, sum, loaded := make([]float32, s.Width()*s.Channels), make([]float32, s.Width()*s.Channels), -1
		for row := from; row < to; row++ {
			down, back := along[1][row%size[1]], along[2][row/size[1]]
			clear(sum[left:right])
			for z, zWeight := range back.weights {
				for y, yWeight := range down.weights {
					if source := (back.first+z)*s.Height() + down.first + y; source != loaded {
						s.Row(source, line)
						loaded = source
					}
					vector.Mix(sum[left:right], sum[left:], line[left:], 1, zWeight*yWeight)
				}
			}
			for _, t := range across {
				vector.AddGathered(out[row*length:][:length], sum, t.places, t.weights)
			}
		}
	})
	return out
}

// Resized returns a source of one channel on another grid over the same space.
func (s Source) Resized(to Grid, threads int) Image {
	return Image{to, s.Resample(s.Bounds(), to.Size, threads)}
}

// Where a value stands within its cell.
const (
	AtCentre  = 0.5
	AtFarSide = 1 // as a forward difference does
)

// taps give each cell along an axis the source cell before it, and the share of the next one.
type taps struct {
	first []int32
	share []float32
}

func newTaps(from, to int, offset float64) taps {
	t := taps{make([]int32, to), make([]float32, to)}
	for k := range to {
		at := min(max((float64(k)+offset)*float64(from)/float64(to)-offset, 0), float64(from-1))
		t.first[k], t.share[k] = int32(at), float32(at-math.Floor(at))
	}
	return t
}

// An Interpolator reads an image row by row at a larger size, bilinearly or trilinearly. It serves one goroutine.
type Interpolator struct {
	from  Grid
	along [3]taps
	line  []float32
}

// Interpolator returns one for images on g, whose values stand at an offset within their cells.
func (g Grid) Interpolator(size [3]int, offset float64) *Interpolator {
	p := &Interpolator{from: g, line: make([]float32, g.Width()+1)}
	for axis := range p.along {
		p.along[axis] = newTaps(g.Size[axis], size[axis], offset)
	}
	return p
}

// Row writes a row of the enlarged values, times a gain, to dst.
func (p *Interpolator) Row(dst, values []float32, row int, gain float32) {
	height, g := len(p.along[1].first), p.from
	y, down := int(p.along[1].first[row%height]), p.along[1].share[row%height]
	z, back := int(p.along[2].first[row/height]), p.along[2].share[row/height]
	source := func(y, z int) []float32 { return values[g.Index([3]int{0, min(y, g.Size[1]-1), min(z, g.Size[2]-1)}):] }

	rows := [][]float32{source(y, z), source(y+1, z), source(y, z+1), source(y+1, z+1)}
	weights := []float32{gain * (1 - down) * (1 - back), gain * down * (1 - back), gain * (1 - down) * back, gain * down * back}
	if back == 0 {
		rows = rows[:2]
	}
	vector.Combine(p.line[:g.Width()], rows, weights, 0, vector.NoFloor)
	vector.Interpolate(dst[:len(p.along[0].first)], p.line, p.along[0].first, p.along[0].share)
}

// At interpolates a flat image bilinearly. Its cells' centres are at whole numbers, and its edges are repeated.
func (m Image) At(x, y float64) float64 {
	x, y = min(max(x, 0), float64(m.Width()-1)), min(max(y, 0), float64(m.Height()-1))
	left, top := int(x), int(y)
	right, bottom := min(left+1, m.Width()-1), min(top+1, m.Height()-1)
	along := func(row []float32) float64 {
		return float64(row[left]) + float64(row[right]-row[left])*(x-float64(left))
	}
	return along(m.Row(top)) + (along(m.Row(bottom))-along(m.Row(top)))*(y-float64(top))
}
