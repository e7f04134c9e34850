package classify

import (
	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// contextBank is two sizes of dark and bright top-hat, for thin lines and spots, and then the texture of wide surroundings.
// Their mean brightness is no feature, because it tells where a stroke is more than what it is on.
var contextBank = []kind{ridge, ridge, ridge, ridge, texture}

// wideCell is the side, in pixels, of a cell of the grid that the surroundings are kept on.
const wideCell = 8

// surroundings returns a channel's texture over about 24 pixels.
func (p *Picture) surroundings(channel []int16) ndimage.Image {
	const deviation = 3 // cells
	full := ndimage.Spaced([3]int{p.Width, p.Height, p.Depth}, p.Spacing)
	coarse := ndimage.Grid{Size: [3]int{p.Width/wideCell + 2, p.Height/wideCell + 2, p.Depth}, Spacing: [3]float64{1, 1, ndimage.Far}}
	values := func(y int, dst []float32) { vector.Unpack(dst, channel[y*p.Width:], 1.0/packing) }
	steps := func(y int, dst []float32) {
		below := make([]float32, len(dst))
		values(y, dst)
		values(y/p.Height*p.Height+mirrored(y%p.Height+2, p.Height), below)
		vector.Distance(dst, dst, below)
	}
	wide := ndimage.Source{Grid: full, Channels: 1, Row: steps}.Resized(coarse, p.threads)
	coarse.Blur(wide.Values, deviation, p.threads)
	return wide
}

// wideReader returns what interpolates a row of a tile from the grid of the surroundings.
func (p *Picture) wideReader(t tile, wide ndimage.Image) func(y int) []float32 {
	place := func(k, size, cells int) (int32, float32) {
		at := min(max((float32(k)+0.5)*float32(cells)/float32(size)-0.5, 0), float32(cells)-1.01)
		return int32(at), at - float32(int32(at))
	}
	columns, shares := make([]int32, t.Dx()), make([]float32, t.Dx())
	for x := range columns {
		columns[x], shares[x] = place(t.Min.X+x, p.Width, wide.Width())
	}
	line, row := make([]float32, wide.Width()), make([]float32, t.Dx())
	return func(y int) []float32 {
		above, share := place(t.Min.Y+y, p.Height, wide.Height())
		first := t.z*wide.Height() + int(above)
		vector.Mix(line, wide.Row(first), wide.Row(first+1), 1-share, share)
		vector.Interpolate(row, line, columns, shares)
		return row
	}
}

// closingsAndOpenings returns those of a padded tile by squares of 7 and 15 pixels.
func (d *scratchPool) closingsAndOpenings(s paddedTile) (filtered []paddedTile) {
	for _, picks := range [2][2]func(dst, a, b []float32){{vector.Max, vector.Min}, {vector.Min, vector.Max}} {
		small := d.extreme(d.extreme(s, 1, 13, picks[0]), 2, 11, picks[0])
		large := d.extreme(d.extreme(small, 4, 7, picks[0]), 4, 3, picks[1])
		for _, spread := range []paddedTile{small, large} {
			filtered = append(filtered, d.extreme(d.extreme(spread, 2, 1, picks[1]), 1, 0, picks[1]))
		}
	}
	return filtered
}
