package shapes

import (
	"image"

	"scribblecut/internal/lattice"
)

// Tester returns a quick form of Contains.
func (r Region) Tester() func(x, y int) bool {
	m := r.Alone()
	return func(x, y int) bool { return m.holds(image.Pt(x, y).Sub(r.Bounds.Min), 1) }
}

// Minus returns the region without another's pixels.
func (r Region) Minus(other Region) Region {
	if !r.Bounds.Overlaps(other.Bounds) {
		return r
	}
	own, taken := r.Tester(), other.Tester()
	return RegionOf(r.Label, RunsWhere(r.Bounds, func(x, y int) bool { return own(x, y) && !taken(x, y) }))
}

// Overlap counts the pixels that two regions share.
func (r Region) Overlap(other Region) (pixels int) {
	if !r.Bounds.Overlaps(other.Bounds) {
		return 0
	}
	for a, b := r.Runs, other.Runs; len(a) > 0 && len(b) > 0; {
		if a[0].Y == b[0].Y {
			pixels += max(min(a[0].To, b[0].To)-max(a[0].From, b[0].From), 0)
		}
		if a[0].Y < b[0].Y || a[0].Y == b[0].Y && a[0].To < b[0].To {
			a = a[1:]
		} else {
			b = b[1:]
		}
	}
	return pixels
}

// Touches reports whether two regions overlap or meet at an edge.
func (r Region) Touches(other Region) bool {
	near := r.Bounds.Intersect(other.Bounds.Inset(-1))
	if near.Empty() {
		return false
	}
	own, theirs := r.Tester(), other.Tester()
	beside := func(x, y int) bool {
		return theirs(x, y) || theirs(x-1, y) || theirs(x+1, y) || theirs(x, y-1) || theirs(x, y+1)
	}
	return RunsWhere(near, func(x, y int) bool { return own(x, y) && beside(x, y) }) != nil
}

// PaintedBy reports whether strokes have the region's label anywhere on it.
func (r Region) PaintedBy(strokeAt func(x, y int) uint8) bool {
	for _, run := range r.Runs {
		for x := run.From; x < run.To; x++ {
			if strokeAt(x, run.Y) == r.Label {
				return true
			}
		}
	}
	return false
}

// Block lists the runs from one corner up to another, in slices of some height.
func Block(low, high [3]int, height int) (runs []Run) {
	for z := low[2]; z < high[2]; z++ {
		for y := low[1]; y < high[1]; y++ {
			runs = append(runs, Run{z*height + y, low[0], high[0]})
		}
	}
	return runs
}

// Regridded returns runs for another grid over the same space. Each covers at least a cell, and they may overlap.
func Regridded(runs []Run, from, to lattice.Grid) (moved []Run) {
	if from.Size == to.Size {
		return runs
	}
	for _, run := range runs {
		low := [3]int{run.From, run.Y % from.Size[1], run.Y / from.Size[1]}
		high := [3]int{run.To, low[1] + 1, low[2] + 1}
		for axis, size := range from.Size {
			low[axis], high[axis] = low[axis]*to.Size[axis]/size, (high[axis]*to.Size[axis]+size-1)/size
		}
		moved = append(moved, Block(low, high, to.Size[1])...)
	}
	return moved
}
