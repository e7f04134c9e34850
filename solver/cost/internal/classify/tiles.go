package classify

import (
	"image"
	"math"
	"sync"

	"scribblecut/internal/vector"
)

// An image is worked on in tiles, each with a halo that its filters use up.
const (
	tileWidth, tileHeight = 256, 128
	halo                  = 32
	stride                = tileWidth + 2*halo
	margin                = halo * (stride + 1) // before and after a padded tile, so that any shift stays in its memory
)

// A tile is a part of one slice.
type tile struct {
	image.Rectangle
	z int
}

// A paddedTile holds a tile with its halo, row after row. Filters take it for one long row.
type paddedTile []float32

// A scratchPool holds the padded buffers that one tile's filters reuse.
type scratchPool struct {
	buffers []paddedTile
	used    int
	rows    int        // of the tile
	pixel   [2]float64 // the spacing across and down, 1 or more
}

var scratchPools = sync.Pool{New: func() any { return new(scratchPool) }}

func (d *scratchPool) begin(t tile, spacing [3]float64) {
	d.used = 0
	d.rows = t.Dy()
	d.pixel = [2]float64(spacing[:2])
}

func (d *scratchPool) take() paddedTile {
	if d.used == len(d.buffers) {
		d.buffers = append(d.buffers, make(paddedTile, (tileHeight+2*halo)*stride+2*margin))
	}
	d.used++
	return d.buffers[d.used-1]
}

// around is a padded tile's rows up to reach beyond the tile, moved by some places.
func (d *scratchPool) around(s paddedTile, reach, shift int) []float32 {
	return s[margin+(halo-reach)*stride+shift:][:(d.rows+2*reach)*stride]
}

// row is a row of the tile itself, moved by some places.
func (s paddedTile) row(y, shift int) []float32 {
	return s[margin+(halo+y)*stride+halo+shift:][:tileWidth]
}

// steps turns a distance into places across and down a padded tile. One may be 0 where pixels are long.
func (d *scratchPool) steps(distance int) (across, down int) {
	return int(math.Round(float64(distance) / d.pixel[0])), stride * int(math.Round(float64(distance)/d.pixel[1]))
}

// load fills a padded tile from a slice, which is mirrored at its edges.
func (d *scratchPool) load(t tile, size image.Point, read func(dst []float32, x, y int)) paddedTile {
	s := d.take()
	left, right := max(t.Min.X-halo, 0), min(t.Max.X+halo, size.X)
	for y := -halo; y < d.rows+halo; y++ {
		row, first := s[margin+(halo+y)*stride:][:stride], t.Min.X-halo
		read(row[left-first:right-first], left, mirrored(t.Min.Y+y, size.Y))
		for x := first; x < left; x++ {
			row[x-first] = row[mirrored(x, size.X)-first]
		}
		for x := right; x < t.Max.X+halo; x++ {
			row[x-first] = row[max(mirrored(x, size.X), left)-first]
		}
		clear(row[t.Dx()+2*halo:])
	}
	return s
}

func mirrored(k, size int) int {
	if k < 0 {
		k = -k - 1
	}
	if k >= size {
		k = max(2*size-1-k, 0)
	}
	return k
}

// separable applies a filter down and then across, a row at a time, for the rows up to reach beyond the tile.
func (d *scratchPool) separable(in paddedTile, distance, reach int, filter func(dst []float32, from paddedTile, at, step int)) paddedTile {
	out, line := d.take(), d.take()
	across, down := d.steps(distance)
	for y := halo - reach; y < halo+d.rows+reach; y++ {
		at := margin + y*stride
		filter(line[margin:][:stride], in, at, down)
		filter(out[at:][:stride], line, margin, across)
	}
	d.used--
	return out
}

// smooth is a binomial filter of five taps at a distance. With distances 1, 2, 4
// and 8 in turn it is nearly a Gaussian of 1, 2.2, 4.6 and 9.2 pixels.
func (d *scratchPool) smooth(in paddedTile, distance, reach int) paddedTile {
	return d.separable(in, distance, reach, func(dst []float32, from paddedTile, at, step int) {
		taps := [][]float32{from[at-2*step:], from[at-step:], from[at:], from[at+step:], from[at+2*step:]}
		vector.Combine(dst, taps, []float32{1.0 / 16, 4.0 / 16, 6.0 / 16, 4.0 / 16, 1.0 / 16}, 0, vector.NoFloor)
	})
}

// extreme picks among each pixel and its eight neighbours at a distance.
func (d *scratchPool) extreme(in paddedTile, distance, reach int, pick func(dst, a, b []float32)) paddedTile {
	return d.separable(in, distance, reach, func(dst []float32, from paddedTile, at, step int) {
		pick(dst, from[at-step:], from[at+step:])
		pick(dst, dst, from[at:])
	})
}

// shape sets a row of the slope, and of the greater and the lesser curvature, over a distance.
func (d *scratchPool) shape(slope, greater, lesser []float32, s paddedTile, y, distance int) {
	var work [2][tileWidth]float32
	a, b := work[0][:], work[1][:]
	across, down := d.steps(distance)
	here, left, right, above, below := s.row(y, 0), s.row(y, -across), s.row(y, across), s.row(y, -down), s.row(y, down)

	vector.Mix(a, right, left, 0.5, -0.5)
	vector.Mix(b, below, above, 0.5, -0.5)
	vector.Hypot(slope, a, b)

	corners := [][]float32{s.row(y, down+across), s.row(y, -down-across), s.row(y, down-across), s.row(y, across-down)}
	cross := [][]float32{left, right, above, below, here, b}
	vector.Combine(a, corners, []float32{0.25, 0.25, -0.25, -0.25}, 0, vector.NoFloor)
	vector.Combine(b, cross[:4], []float32{0.5, 0.5, -0.5, -0.5}, 0, vector.NoFloor)
	vector.Hypot(b, a, b)
	vector.Combine(greater, cross, []float32{0.5, 0.5, 0.5, 0.5, -2, 1}, 0, vector.NoFloor)
	vector.Mix(lesser, greater, b, 1, -2)
}
