package view

import (
	"cmp"
	"image"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/internal/parallel"
)

// A labelScreen holds the label under each screen pixel of an area.
type labelScreen struct {
	stride int
	ids    []uint8
}

// smoothFrom is the size on screen from which a label map's pixels would show as steps.
const smoothFrom = 1.2

func (l *labelScreen) sample(area image.Rectangle, s Scene) {
	f, size := s.Frame, s.Source.Size()
	l.stride = area.Dx()
	l.ids = slices.Grow(l.ids[:0], area.Dx()*area.Dy())[:area.Dx()*area.Dy()]
	across, down := float64(f.Width)/float64(size.X), float64(f.Height)/float64(size.Y)
	if s.Viewport.Zoom/across >= smoothFrom {
		columns := s.Viewport.taps(area.Min.X, area.Max.X, s.Viewport.Origin.X, across, f.Width, false)
		rows := s.Viewport.taps(area.Min.Y, area.Max.Y, s.Viewport.Origin.Y, down, f.Height, false)
		l.interpolate(f, columns, rows)
		return
	}

	columns, rows := s.Viewport.nearest(area, size, image.Pt(f.Width, f.Height))
	parallel.Rows(len(rows), 0, func(from, to int) {
		for y := from; y < to; y++ {
			in, out := f.Map[rows[y]*f.Width:], l.ids[y*l.stride:][:l.stride]
			for x, column := range columns {
				out[x] = in[column]
			}
		}
	})
}

// interpolate runs a smooth boundary between the map's pixels. The centre of each keeps its label.
func (l *labelScreen) interpolate(f *session.Frame, columns, rows []tap) {
	// ends gives the first screen column past each column of cells.
	ends := make([]int, f.Width)
	for x, t := range columns {
		ends[t.first] = x + 1
	}
	parallel.Rows(len(rows), 0, func(from, to int) {
		var mixed []cell
		for y := from; y < to; y++ {
			row, out := rows[y], l.ids[y*l.stride:][:l.stride]
			if y > from && row.first == rows[y-1].first {
				copy(out, l.ids[(y-1)*l.stride:])
			} else {
				mixed = fillEvenCells(out, mixed[:0], f, columns, ends, row)
			}
			for k := range mixed {
				for x := mixed[k].from; x < mixed[k].to; x++ {
					out[x] = mixed[k].labelAt(columns[x].share, row.share)
				}
			}
		}
	})
}

// fillEvenCells does a screen row wherever a cell has one label, and appends the other cells to mixed.
func fillEvenCells(out []uint8, mixed []cell, f *session.Frame, columns []tap, ends []int, row tap) []cell {
	top, bottom := f.Map[row.first*f.Width:][:f.Width], f.Map[row.second*f.Width:][:f.Width]
	for x := 0; x < len(out); {
		t := columns[x]
		id := top[t.first]
		last := t.first + min(document.RunLength(top[t.first:], id), document.RunLength(bottom[t.first:], id)) - 1
		if last < t.second {
			c := cellAt(f, t, row)
			c.from, c.to = x, ends[t.first]
			mixed = append(mixed, c)
			x = c.to
			continue
		}

		// The cells up to the last even pixel are even. Those off the screen have no end.
		end := cmp.Or(ends[max(last-1, t.first)], len(out))
		out[x] = id
		for filled := 1; x+filled < end; filled *= 2 {
			copy(out[x+filled:end], out[x:x+filled])
		}
		x = end
	}
	return mixed
}

// A cell is the square between the centres of four pixels.
type cell struct {
	from, to int       // its screen columns
	ids      [4]uint8  // at its corners, in reading order
	firmness [4]uint32 // with which each holds its ground
}

func cellAt(f *session.Frame, column, row tap) (c cell) {
	left, right, top, bottom := column.first, column.second, row.first, row.second
	for k, p := range [4]image.Point{{left, top}, {right, top}, {left, bottom}, {right, bottom}} {
		c.ids[k] = f.Map[p.Y*f.Width+p.X]
		c.firmness[k] = firmness(f, p.X, p.Y)
	}
	return c
}

// firmness is by how much a pixel's label leads among its neighbours, in 256ths.
// It is low at the corner of a step, so the boundary cuts that corner.
func firmness(f *session.Frame, x, y int) uint32 {
	const least, thinBelow, thin = 8, -30, 160
	weights := [5]int{1, 4, 6, 4, 1}
	own, lead := f.Map[y*f.Width+x], -256
	for dy, rowWeight := range weights {
		row := f.Map[min(max(y+dy-2, 0), f.Height-1)*f.Width:]
		for dx, weight := range weights {
			if row[min(max(x+dx-2, 0), f.Width-1)] == own {
				lead += 2 * rowWeight * weight
			}
		}
	}
	if lead < thinBelow { // a line or a speck, which must stay in sight
		return thin
	}
	return uint32(max(lead, least))
}

func (c *cell) labelAt(across, down uint32) (best uint8) {
	nearness := [4]uint32{(256 - across) * (256 - down), across * (256 - down), (256 - across) * down, across * down}
	most := uint32(0)
	for _, id := range c.ids {
		score := uint32(0)
		for k, other := range c.ids {
			if other == id {
				score += nearness[k] * c.firmness[k]
			}
		}
		if score > most {
			best, most = id, score
		}
	}
	return best
}

// A tap is the two grid positions that a screen pixel lies between.
type tap struct {
	first, second int
	share         uint32 // of the second, in 256ths
}

// taps places screen pixels on a grid that has scale cells to an image pixel. If crisp, each takes one cell.
func (v Viewport) taps(from, to int, origin, scale float64, cells int, crisp bool) (out []tap) {
	for _, at := range v.samples(from, to, origin, scale) {
		if crisp {
			at = math.Floor(at) + 0.5
		}
		at = min(max(at-0.5, 0), float64(cells-1))
		out = append(out, tap{int(at), min(int(at)+1, cells-1), uint32(256 * (at - math.Floor(at)))})
	}
	return out
}
