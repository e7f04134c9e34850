package cutout

import (
	"image"
	"math"

	"scribblecut/internal/parallel"
)

// A plane is one number for each pixel, in row order.
type plane struct {
	width, height int
	values        []float32
}

func newPlane(width, height int) plane { return plane{width, height, make([]float32, width*height)} }

// coverOf returns how much of each pixel the object covers, from 0 to 1.
func coverOf(mask *image.Gray) plane {
	cover := newPlane(mask.Rect.Dx(), mask.Rect.Dy())
	for i, level := range mask.Pix {
		cover.values[i] = float32(level / white)
	}
	return cover
}

// separably applies a filter to every row, and then to every column. A filter
// replaces its line, and may use spare, which is as long.
func (p plane) separably(filter func(line, spare []float32)) {
	parallel.Rows(p.height, 0, func(from, to int) {
		spare := make([]float32, p.width)
		for y := from; y < to; y++ {
			filter(p.values[y*p.width:][:p.width], spare)
		}
	})
	parallel.Rows(p.width, 0, func(from, to int) {
		column, spare := make([]float32, p.height), make([]float32, p.height)
		for x := from; x < to; x++ {
			for y := range column {
				column[y] = p.values[y*p.width+x]
			}
			filter(column, spare)
			for y, v := range column {
				p.values[y*p.width+x] = v
			}
		}
	})
}

// blur spreads each value over about this many pixels to either side, by three
// box filters, which together are close to a Gaussian.
func (p plane) blur(reach float64) {
	const passes = 3
	if reach == 0 {
		return
	}
	p.separably(func(line, spare []float32) {
		for range passes {
			copy(spare, line)
			boxFilter(line, spare, reach/passes)
		}
	})
}

// boxFilter averages over a radius that need not be whole. The ends repeat.
func boxFilter(out, in []float32, radius float64) {
	whole, part := int(radius), radius-math.Floor(radius)
	at := func(k int) float64 { return float64(in[min(max(k, 0), len(in)-1)]) }
	sum := 0.0
	for k := -whole; k <= whole; k++ {
		sum += at(k)
	}
	for k := range out {
		entering := at(k + whole + 1)
		out[k] = float32((sum + part*(at(k-whole-1)+entering)) / (2*radius + 1))
		sum += entering - at(k-whole)
	}
}

// grow moves the edge of a cover of zeros and ones outwards, or below 0 inwards.
func (p plane) grow(by float64, hard bool) {
	const far = 1e6  // squared, and beyond any growth
	var seed float32 // the side that spreads
	if by > 0 {
		seed = 1
	}
	for i, v := range p.values {
		p.values[i] = far
		if v == seed {
			p.values[i] = 0
		}
	}
	reach := math.Abs(by)
	p.separably(func(line, spare []float32) { spreadSquares(line, spare, int(reach)+1) })

	for i, squared := range p.values {
		reached := min(max(reach+1-math.Sqrt(float64(squared)), 0), 1)
		if hard {
			reached = math.Round(reached)
		}
		p.values[i] = 1 - seed + (2*seed-1)*float32(reached)
	}
}

// spreadSquares is one axis of a transform to squared distances, exact up to reach.
func spreadSquares(line, before []float32, reach int) {
	copy(before, line)
	for k, v := range before {
		if v > float32(reach*reach) {
			continue
		}
		// A neighbour that is as near does better for all beyond it.
		for _, direction := range [2]int{-1, 1} {
			for d, at := 1, k+direction; d <= reach && at >= 0 && at < len(line) && before[at] > v; d, at = d+1, at+direction {
				line[at] = min(line[at], v+float32(d*d))
			}
		}
	}
}
