package regions

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
)

// blendRows compares every stride-th row of pixels with the regions near it. Each row's blends are whole cells wide.
func (m *Map) blendRows(stride, threads int, visit func(y int, blends []blend)) {
	const sharpness = 2.0 / 8
	centres, wide := m.centres(), m.Columns*cellSide
	parallel.Rows((m.Height+stride-1)/stride, threads, func(from, to int) {
		r := rowOfCells{columns: m.Columns + 2, falloff: sharpness / (m.reach * m.reach * cellSide * cellSide)}
		scratch := ndimage.New(ndimage.Flat(wide, 4))
		r.l, r.a, r.b, r.x = scratch.Row(0), scratch.Row(1), scratch.Row(2), scratch.Row(3)
		for x := range r.x {
			r.x[x] = m.reach * float32(x-m.shift)
		}
		for y := from * stride; y < to*stride; y += stride {
			for c, channel := range m.Colour {
				copy(scratch.Row(c)[m.shift:], channel.Row(y))
			}
			r.blends, r.y = m.blends[y*wide:][:wide], m.reach*float32(y)
			r.centres = centres[(y+m.shift)/cellSide*r.columns:]
			r.blend()
			visit(y, r.blends)
		}
	})
}

// centres has a rim of regions that are like no pixel.
func (m *Map) centres() []centre {
	const nowhere = 1e6
	centres := slices.Repeat([]centre{{nowhere}}, (m.Columns+2)*(m.Rows+2))
	for row := range m.Rows {
		for column, r := range m.Regions[row*m.Columns:][:m.Columns] {
			centres[(row+1)*(m.Columns+2)+column+1] = centre{r.Colour[0], r.Colour[1], r.Colour[2], m.reach * r.X, m.reach * r.Y}
		}
	}
	return centres
}

// assign gives every stride-th pixel, each way, to the region most like it.
func (m *Map) assign(stride, threads int) {
	var offsets [1 << candidateBits]int
	for k := range 9 {
		offsets[k] = (k/3-1)*m.Columns + k%3 - 1
	}
	m.blendRows(stride, threads, func(y int, blends []blend) {
		owners, first := m.Owner[y*m.Width:][:m.Width], (y+m.shift)/cellSide*m.Columns
		for x := 0; x < len(owners); x += stride {
			at := uint(x + m.shift)
			owners[x] = uint16(first + int(at/cellSide) + offsets[blends[at]%(1<<candidateBits)])
		}
	})
}

// Blend adds to each pixel in some rows of a grid a mixture of the values of the regions most like it, times a gain.
func (m *Map) Blend(grid ndimage.Image, from, to int, values []float32, gain float32) {
	wide := m.Columns * cellSide
	for row := (from + m.shift) / cellSide; row*cellSide-m.shift < to; row++ {
		top, bottom := max(row*cellSide-m.shift, from), min((row+1)*cellSide-m.shift, to)
		for column := range m.Columns {
			var near [candidates]float32
			for k := range 9 { // those beyond the rim have no share
				near[k] = gain * values[min(max((row+k/3-1)*m.Columns+column+k%3-1, 0), len(values)-1)]
			}
			left, right := max(column*cellSide-m.shift, 0), min((column+1)*cellSide-m.shift, m.Width)
			if right-left == cellSide && bottom > top && vector.HasAssembly() {
				mixCell(&grid.Values[top*m.Width+left], m.Width, &m.blends[top*wide+left+m.shift], wide, bottom-top, &near)
				continue
			}
			for y := top; y < bottom; y++ {
				mixRow(grid.Values[y*m.Width+left:][:right-left], m.blends[y*wide+left+m.shift:], &near)
			}
		}
	}
}

// mixRow adds each pixel's blend of the values near it.
func mixRow(out []float32, blends []blend, near *[candidates]float32) {
	for x, b := range blends[:len(out)] {
		first, second, third := near[b%candidates], near[b>>candidateBits%candidates], near[b>>(2*candidateBits)%candidates]
		shares := int32(b >> (3 * candidateBits))
		out[x] += first + (float32(shares&(wholeShare-1))*(second-first)+float32(shares>>shareBits)*(third-first))*(1.0/wholeShare)
	}
}
