package shapes

import "image"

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
