package solver

import (
	"scribblecut/internal/ndimage"
	"scribblecut/solver/internal/kernel"
)

// The cells of a tile along each axis. It is one chunk wide.
var imageTile, volumeTile = [3]int{kernel.Lanes, 8, 1}, [3]int{kernel.Lanes, 4, 4}

// A tiling says how a grid is cut into tiles. A tile's number is that of its bit in a tileSet.
// A strip is a row of tiles, and strips count on through the slices.
type tiling struct {
	layout
	tile    [3]int // a tile's cells along each axis
	count   [3]int // the tiles along each axis
	stride  [3]int // from a tile's number to the next one's along each axis
	columns int    // count[0], which is also the number of chunks in a row
	words   int    // in a strip
}

func tilingOf(l layout) tiling {
	t := tiling{layout: l, tile: imageTile}
	if l.volume {
		t.tile = volumeTile
	}
	for axis, cells := range l.size() {
		t.count[axis] = (cells + t.tile[axis] - 1) / t.tile[axis]
	}
	t.columns, t.words = t.count[0], (t.count[0]+wordTiles-1)/wordTiles
	t.stride = [3]int{1, t.words * wordTiles, t.words * wordTiles * t.count[1]}
	return t
}

func (t *tiling) strips() int     { return t.count[1] * t.count[2] }
func (t *tiling) tileCount() int  { return t.columns * t.strips() }
func (t *tiling) numbers() int    { return t.stride[1] * t.strips() } // a few of them are no tile's
func (t *tiling) tileChunks() int { return t.tile[1] * t.tile[2] }
func (t *tiling) tileCells() int  { return kernel.Lanes * t.tileChunks() }

func (t *tiling) number(at [3]int) int { return at[0] + at[1]*t.stride[1] + at[2]*t.stride[2] }

// place is the reverse of number.
func (t *tiling) place(tile int) [3]int {
	strip := tile / t.stride[1]
	return [3]int{tile - strip*t.stride[1], strip % t.count[1], strip / t.count[1]}
}

// find returns the tile that a pixel is in, and which of its chunks.
func (t *tiling) find(x, row int) (tile, chunk int) {
	y, z := row%t.height, row/t.height
	return t.number([3]int{x / kernel.Lanes, y / t.tile[1], z / t.tile[2]}), z%t.tile[2]*t.tile[1] + y%t.tile[1]
}

// stripArea is the cells of a strip. The last ones along an axis may have fewer.
func (t *tiling) stripArea(strip int) ndimage.Box {
	y, z := strip%t.count[1]*t.tile[1], strip/t.count[1]*t.tile[2]
	return ndimage.Box{Low: [3]int{0, y, z}, High: [3]int{t.width, min(y+t.tile[1], t.height), min(z+t.tile[2], t.depth)}}
}

// eachRowIn visits the grid's rows in a strip, each with the number of its chunk within a tile.
func (t *tiling) eachRowIn(strip int, visit func(row, chunk int)) {
	area := t.stripArea(strip)
	for z := area.Low[2]; z < area.High[2]; z++ {
		for y := area.Low[1]; y < area.High[1]; y++ {
			visit(z*t.height+y, (z-area.Low[2])*t.tile[1]+y-area.Low[1])
		}
	}
}

// inside is how many of a tile's cells along each axis are in the grid.
func (t *tiling) inside(at [3]int) (cells [3]int) {
	for axis, size := range t.size() {
		cells[axis] = min(t.tile[axis], size-at[axis]*t.tile[axis])
	}
	return cells
}

// trim zeroes those of a tile's values that lie beyond the grid.
func (t *tiling) trim(values []float32, at [3]int) {
	if inside := t.inside(at); inside != t.tile {
		for chunk := range t.tileChunks() {
			lanes := values[chunk*kernel.Lanes:][:kernel.Lanes]
			if chunk%t.tile[1] < inside[1] && chunk/t.tile[1] < inside[2] {
				lanes = lanes[inside[0]:]
			}
			clear(lanes)
		}
	}
}

func (t *tiling) newSet() tileSet { return make(tileSet, t.words*t.strips()) }

func (t *tiling) stripOf(s tileSet, strip int) tileSet { return s[strip*t.words:][:t.words] }

// lastWord has the bits of the tiles that a strip's last word has.
func (t *tiling) lastWord() word { return ^word(0) >> (t.words*wordTiles - t.columns) }

func (t *tiling) includeAll(s tileSet) {
	for k := range s {
		s[k] = ^word(0)
		if k%t.words == t.words-1 {
			s[k] = t.lastWord()
		}
	}
}

// includeArea adds the tiles that have any of an area's cells.
func (t *tiling) includeArea(s tileSet, area ndimage.Box) {
	for z := area.Low[2] / t.tile[2]; z*t.tile[2] < area.High[2]; z++ {
		for y := area.Low[1] / t.tile[1]; y*t.tile[1] < area.High[1]; y++ {
			for x := area.Low[0] / t.tile[0]; x*t.tile[0] < area.High[0]; x++ {
				s.include(t.number([3]int{x, y, z}))
			}
		}
	}
}

// dilate sets dst to some tiles and their neighbours.
func (t *tiling) dilate(dst, s tileSet) {
	clear(dst)
	for strip := range t.strips() {
		here, out := t.stripOf(s, strip), t.stripOf(dst, strip)
		for k, w := range here {
			if w == 0 {
				continue
			}
			out[k] |= w | w<<1 | w>>1
			if k > 0 {
				out[k-1] |= w << (wordTiles - 1)
			}
			if k+1 < t.words {
				out[k+1] |= w >> (wordTiles - 1)
			}
			t.spreadToStrips(dst, strip, k, w)
		}
		out[t.words-1] &= t.lastWord()
	}
}

// spreadToStrips adds one of a strip's words to the strips beside it.
func (t *tiling) spreadToStrips(dst tileSet, strip, k int, w word) {
	at, slice, row := strip*t.words+k, t.words*t.count[1], strip%t.count[1]
	if row > 0 {
		dst[at-t.words] |= w
	}
	if row+1 < t.count[1] {
		dst[at+t.words] |= w
	}
	if at >= slice {
		dst[at-slice] |= w
	}
	if at+slice < len(dst) {
		dst[at+slice] |= w
	}
}
