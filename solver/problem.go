package solver

import (
	"fmt"
	"math"

	"scribblecut/internal/parallel"
)

// The largest problem a Solver takes, memory allowing.
const (
	MaxLabels = 32
	MaxPixels = 500_000_000
)

// A Problem is the data term and the edge weights on a Width×Height grid.
// The solver copies it, so the slices may be reused.
type Problem struct {
	Width, Height int
	Labels        int       // 2 to MaxLabels
	Costs         []float32 // Labels planes, each in row order
	Weights       []float32 // one plane, none negative; nil means 1 everywhere
}

func (p Problem) validate(threads int) error {
	pixels := p.Width * p.Height
	switch {
	case p.Width < 1 || p.Height < 1 || p.Width > MaxPixels/p.Height || (p.Width+32)*(p.Height+2) > math.MaxInt32:
		return fmt.Errorf("the size is %d×%d; it must be from 1 to %d pixels", p.Width, p.Height, MaxPixels)
	case p.Labels < 2 || p.Labels > MaxLabels:
		return fmt.Errorf("there are %d labels; there must be from 2 to %d", p.Labels, MaxLabels)
	case len(p.Costs) != p.Labels*pixels:
		return fmt.Errorf("there are %d costs; %d labels at %d×%d need %d", len(p.Costs), p.Labels, p.Width, p.Height, p.Labels*pixels)
	case p.Weights != nil && len(p.Weights) != pixels:
		return fmt.Errorf("there are %d weights; %d×%d needs %d", len(p.Weights), p.Width, p.Height, pixels)
	}
	if i := firstOutside(p.Costs, -math.MaxFloat32, threads); i >= 0 {
		return fmt.Errorf("the cost of label %d at x=%d, y=%d is %v; costs must be finite", i/pixels+1, i%p.Width, i%pixels/p.Width, p.Costs[i])
	}
	i := firstOutside(p.Weights, 0, threads)
	if i >= 0 {
		return fmt.Errorf("the weight at x=%d, y=%d is %v; weights must be finite and not negative", i%p.Width, i/p.Width, p.Weights[i])
	}
	return nil
}

// firstOutside finds the first value that is not finite or is below least, or returns −1.
func firstOutside(values []float32, least float32, threads int) int {
	var found [8]int
	parallel.Each(len(found), threads, func(part int) {
		from, to := part*len(values)/len(found), (part+1)*len(values)/len(found)
		found[part] = -1
		for i, v := range values[from:to] {
			if !(v >= least && v <= math.MaxFloat32) {
				found[part] = from + i
				return
			}
		}
	})
	for _, i := range found {
		if i >= 0 {
			return i
		}
	}
	return -1
}

// Memory estimates the bytes a Solver needs for a problem of this size, not
// counting the Problem itself.
func Memory(width, height, labels int, params Params) int64 {
	fields := int64(fieldCount(labels))
	planes := 6*fields + 4 // the chunk lists count as a plane
	if params.Method == RPDRQ {
		planes += 3 * fields
	}
	if !params.Plain {
		planes += (planes + 3*fields) / 3
	}
	return 4 * planes * int64(pitch(width)) * int64(height+2)
}

// fieldCount is the number of planes of u: two labels share one.
func fieldCount(labels int) int {
	if labels == 2 {
		return 1
	}
	return labels
}
