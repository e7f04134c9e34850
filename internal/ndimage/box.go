package ndimage

// A Box is the cells from Low up to High, along x, y and z.
type Box struct{ Low, High [3]int }

// Bounds is the box of all cells.
func (g Grid) Bounds() Box { return Box{High: g.Size} }

// BoxOf is the smallest box round some runs.
func (g Grid) BoxOf(runs ...Run) (box Box) {
	for _, r := range runs {
		y, z := r.Y%g.Height(), r.Y/g.Height()
		box = box.Union(Box{[3]int{r.From, y, z}, [3]int{r.To, y + 1, z + 1}})
	}
	return box
}

// Size is its number of cells along each axis.
func (b Box) Size() [3]int {
	return [3]int{b.High[0] - b.Low[0], b.High[1] - b.Low[1], b.High[2] - b.Low[2]}
}

// Cells is their number.
func (b Box) Cells() int {
	size := b.Size()
	return max(size[0], 0) * max(size[1], 0) * max(size[2], 0)
}

// Empty reports whether it has no cells.
func (b Box) Empty() bool { return b.Cells() == 0 }

// Intersect returns the cells that two boxes share.
func (b Box) Intersect(other Box) Box {
	for axis := range b.Low {
		b.Low[axis], b.High[axis] = max(b.Low[axis], other.Low[axis]), min(b.High[axis], other.High[axis])
	}
	return b
}

// Union is the smallest box round two.
func (b Box) Union(other Box) Box {
	if b.Empty() {
		return other
	}
	for axis := 0; axis < len(b.Low) && !other.Empty(); axis++ {
		b.Low[axis], b.High[axis] = min(b.Low[axis], other.Low[axis]), max(b.High[axis], other.High[axis])
	}
	return b
}

// Rounded returns the nearest box of another grid over the same space. It has at least one cell.
func (b Box) Rounded(from, to Grid) Box {
	for axis, count := range to.Size {
		nearest := func(edge int) int { return (2*edge*count + from.Size[axis]) / (2 * from.Size[axis]) }
		b.Low[axis] = min(nearest(b.Low[axis]), count-1)
		b.High[axis] = max(nearest(b.High[axis]), b.Low[axis]+1)
	}
	return b
}

// Widened adds so many cells on every side.
func (b Box) Widened(cells int) Box {
	for axis := range b.Low {
		b.Low[axis] -= cells
		b.High[axis] += cells
	}
	return b
}

// Moved returns the box with its corners moved by so many cells.
func (b Box) Moved(by [3]int) Box {
	for axis, cells := range by {
		b.Low[axis] += cells
		b.High[axis] += cells
	}
	return b
}

// RowIn returns the row of a grid that one of the box's own rows lies on.
func (b Box) RowIn(g Grid, row int) int {
	height := b.High[1] - b.Low[1]
	return (b.Low[2]+row/height)*g.Height() + b.Low[1] + row%height
}

// Cropped returns the parts of a grid's runs that lie in a box, as runs of the box's own cells.
func (g Grid) Cropped(runs []Run, b Box) (inside []Run) {
	for _, run := range runs {
		if part := g.BoxOf(run).Intersect(b); !part.Empty() {
			y := (part.Low[2]-b.Low[2])*b.Size()[1] + part.Low[1] - b.Low[1]
			inside = append(inside, Run{Y: y, From: part.Low[0] - b.Low[0], To: part.High[0] - b.Low[0]})
		}
	}
	return inside
}
