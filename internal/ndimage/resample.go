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
	RowPart  func(x, y int, dst []float32) // if not nil, it fills dst with row y from x on
}

// RunReader returns what gives the values along a run, which hold until the next call. It serves one goroutine.
func (s Source) RunReader() func(Run) []float32 {
	line, loaded := make([]float32, s.Width()*s.Channels), -1
	return func(run Run) []float32 {
		values := line[run.From*s.Channels : run.To*s.Channels]
		if s.RowPart != nil {
			s.RowPart(run.From, run.Y, values)
		} else if run.Y != loaded {
			s.Row(run.Y, line)
			loaded = run.Y
		}
		return values
	}
}

// Source presents an image for resampling.
func (m Image) Source() Source { return Source{Grid: m.Grid, Channels: 1, Row: m.ReadRow} }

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
		var line []float32
		read, sum, loaded := s.RunReader(), make([]float32, s.Width()*s.Channels), -1
		for row := from; row < to; row++ {
			down, back := along[1][row%size[1]], along[2][row/size[1]]
			clear(sum[left:right])
			for z, zWeight := range back.weights {
				for y, yWeight := range down.weights {
					if source := (back.first+z)*s.Height() + down.first + y; source != loaded {
						line = read(Run{source, part.Low[0], part.High[0]})
						loaded = source
					}
					vector.Mix(sum[left:right], sum[left:], line, 1, zWeight*yWeight)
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
