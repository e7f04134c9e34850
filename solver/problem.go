package solver

import (
	"fmt"
	"math"
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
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

// A Volume is a Problem in three dimensions: each plane holds Depth slices, one
// after the other, and so do the results. With a Depth of 0 it is just that Problem.
type Volume struct {
	Problem
	Depth   int
	Spacing [3]float64 // of the voxels along x, y and z, in any unit; zeros mean cubes
}

func (v Volume) shape() tiled.Shape {
	return tiled.Shape{Width: v.Width, Height: v.Height, Depth: v.Depth, Labels: v.Labels, Spacing: v.Spacing}
}

// Tiled checks the volume, and returns it as [Solver.SetTiled] takes it. Its slices are not copied, and must not change from then on.
func (v Volume) Tiled(threads int) (*tiled.Problem, error) {
	if err := v.validate(threads); err != nil {
		return nil, err
	}
	return tiled.Arrays(v.shape(), v.Costs, v.Weights), nil
}

// copyOf is slices.Clone for a large array.
func copyOf(values []float32, threads int) []float32 {
	if values == nil {
		return nil
	}
	own := plane.Reserve(len(values))
	const stretch = 1 << 16
	parallel.Each((len(values)+stretch-1)/stretch, threads, func(k int) {
		copy(own[k*stretch:], values[k*stretch:min((k+1)*stretch, len(values))])
	})
	return own
}

func (v Volume) validate(threads int) error {
	l := layoutOf(v.shape())
	size := fmt.Sprintf("%d×%d", v.Width, v.Height)
	place := func(i int) string { return fmt.Sprintf("x=%d, y=%d", i%v.Width, i/v.Width) }
	if v.Depth != 0 {
		size += fmt.Sprint("×", v.Depth)
		place = func(i int) string {
			return fmt.Sprintf("x=%d, y=%d, z=%d", i%v.Width, i/v.Width%v.Height, i/v.Width/v.Height)
		}
	}
	const mostUneven = 1e6
	switch {
	case v.Width < 1 || v.Height < 1 || v.Depth < 0 || v.Width > MaxPixels/v.Height/l.depth:
		return fmt.Errorf("the size is %s; it must be from 1 to %d pixels", size, MaxPixels)
	case v.Spacing != [3]float64{} && !(slices.Min(v.Spacing[:]) > 0 && slices.Max(l.spacing[:]) < mostUneven):
		return fmt.Errorf("the spacing is %v; each must be above 0, and within a million times the others", v.Spacing)
	case v.Labels < 2 || v.Labels > MaxLabels:
		return fmt.Errorf("there are %d labels; there must be from 2 to %d", v.Labels, MaxLabels)
	case len(v.Costs) != v.Labels*l.cells():
		return fmt.Errorf("there are %d costs; %d labels at %s need %d", len(v.Costs), v.Labels, size, v.Labels*l.cells())
	case v.Weights != nil && len(v.Weights) != l.cells():
		return fmt.Errorf("there are %d weights; %s needs %d", len(v.Weights), size, l.cells())
	}

	i := firstOutside(v.Costs, -math.MaxFloat32, threads)
	if i >= 0 {
		return fmt.Errorf("the cost of label %d at %s is %v; costs must be finite", i/l.cells()+1, place(i%l.cells()), v.Costs[i])
	}
	i = firstOutside(v.Weights, 0, threads)
	if i >= 0 {
		return fmt.Errorf("the weight at %s is %v; weights must be finite and not negative", place(i), v.Weights[i])
	}
	return nil
}

// firstOutside finds the first value that is not finite or is below least, or returns −1.
func firstOutside(values []float32, least float32, threads int) int {
	var found [8]int
	parallel.Each(len(found), threads, func(part int) {
		from, to := part*len(values)/len(found), (part+1)*len(values)/len(found)
		found[part] = -1
		const stretch = 4096
		for ; from < to && found[part] < 0; from += stretch {
			some := values[from:min(from+stretch, to)]
			// The quick test fails for all that is wrong, and for −0.
			if least < 0 && vector.Largest(some) <= math.MaxFloat32 || vector.LargestBits(some) <= math.Float32bits(math.MaxFloat32) {
				continue
			}
			i := slices.IndexFunc(some, func(v float32) bool { return !(v >= least && v <= math.MaxFloat32) })
			if i >= 0 {
				found[part] = from + i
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
