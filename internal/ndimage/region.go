package ndimage

import (
	"cmp"
	"image"
	"slices"
)

// A Run is the pixels From to To−1 of row Y.
type Run struct{ Y, From, To int }

// A LabelRun is a Run with the label that is painted on it.
type LabelRun struct {
	Y, From, To int
	Label       uint8
}

// Run leaves out the label.
func (r LabelRun) Run() Run { return Run{r.Y, r.From, r.To} }

// A Region is a set of pixels of one label.
type Region struct {
	Label  uint8
	Runs   []Run // in reading order
	Area   int
	Bounds image.Rectangle
}

// Tester returns a quick form of Contains.
func (r Region) Tester() func(x, y int) bool {
	m := r.Alone()
	return func(x, y int) bool { return m.Holds(image.Pt(x, y).Sub(r.Bounds.Min), 1) }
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

// Outside lists the runs of the cells that are not in a box.
func (g Grid) Outside(b Box) (runs []Run) {
	for row := range g.Rows() {
		y, z := row%g.Height(), row/g.Height()
		if y < b.Low[1] || y >= b.High[1] || z < b.Low[2] || z >= b.High[2] {
			runs = append(runs, Run{row, 0, g.Width()})
		} else {
			runs = append(runs, Run{row, 0, b.Low[0]}, Run{row, b.High[0], g.Width()})
		}
	}
	return slices.DeleteFunc(runs, func(r Run) bool { return r.From >= r.To })
}

// Regridded returns the smallest box of another grid over the same space that covers b.
func (b Box) Regridded(from, to Grid) Box {
	for axis, size := range from.Size {
		b.Low[axis] = b.Low[axis] * to.Size[axis] / size
		b.High[axis] = (b.High[axis]*to.Size[axis] + size - 1) / size
	}
	return b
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
func Regridded(runs []Run, from, to Grid) (moved []Run) {
	if from.Size == to.Size {
		return runs
	}
	for _, run := range runs {
		low := [3]int{run.From, run.Y % from.Size[1], run.Y / from.Size[1]}
		box := Box{low, [3]int{run.To, low[1] + 1, low[2] + 1}}.Regridded(from, to)
		moved = append(moved, Block(box.Low, box.High, to.Size[1])...)
	}
	return moved
}

// InReadingOrder sorts runs in place, and returns them with those that meet or overlap merged.
func InReadingOrder(runs []Run) (merged []Run) {
	slices.SortFunc(runs, func(a, b Run) int { return cmp.Or(a.Y-b.Y, a.From-b.From) })
	for _, run := range runs {
		last := len(merged) - 1
		if last >= 0 && merged[last].Y == run.Y && merged[last].To >= run.From {
			merged[last].To = max(merged[last].To, run.To)
		} else {
			merged = append(merged, run)
		}
	}
	return merged
}

// RegionOf gathers runs into one region, connected or not.
func RegionOf(label uint8, runs []Run) Region {
	r := Region{Label: label, Runs: InReadingOrder(runs)}
	for _, run := range r.Runs {
		r.Area += run.To - run.From
		r.Bounds = r.Bounds.Union(image.Rect(run.From, run.Y, run.To, run.Y+1))
	}
	return r
}

// Contains reports whether a pixel is in the region.
func (r Region) Contains(p image.Point) bool {
	return p.In(r.Bounds) && slices.ContainsFunc(r.Runs, func(run Run) bool { return run.Y == p.Y && p.X >= run.From && p.X < run.To })
}

// Paint sets the region's pixels in a picture of some width.
func Paint[T any](pixels []T, width int, runs []Run, value T) {
	for _, run := range runs {
		row := pixels[run.Y*width:][run.From:run.To]
		for x := range row {
			row[x] = value
		}
	}
}

// RunsWhere lists the pixels of an area that pass a test.
func RunsWhere(area image.Rectangle, wanted func(x, y int) bool) (runs []Run) {
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for x := area.Min.X; x < area.Max.X; x++ {
			from := x
			for x < area.Max.X && wanted(x, y) {
				x++
			}
			if x > from {
				runs = append(runs, Run{y, from, x})
			}
		}
	}
	return runs
}

// Alone returns a map of the region's bounds, with 1 on the region.
func (r Region) Alone() Map {
	m := Map{Flat(r.Bounds.Dx(), r.Bounds.Dy()), make([]uint8, r.Bounds.Dx()*r.Bounds.Dy())}
	for _, run := range r.Runs {
		Paint(m.Labels, m.Width(), []Run{{run.Y - r.Bounds.Min.Y, run.From - r.Bounds.Min.X, run.To - r.Bounds.Min.X}}, 1)
	}
	return m
}

// Scaled returns runs for a picture of another size. Each covers at least a pixel, so nothing thin vanishes.
func Scaled(runs []Run, from, to image.Point) []Run {
	return InReadingOrder(Regridded(slices.Clone(runs), Flat(from.X, from.Y), Flat(to.X, to.Y)))
}
