package regions

import (
	"math"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/raster"
)

const (
	cellSide    = 8 // pixels
	compactness = 7 // the colour distance that counts as much as a cell's side
)

// Lattices is the number of ways to divide a picture. Noise moves a region's
// border, and averaging over staggered lattices evens that out.
const Lattices = 2

// A Region is a superpixel. Positions and areas are in working pixels.
type Region struct {
	Colour  [3]float32
	X, Y    float32
	Texture float32 // the root of its gradient, averaged
	Area    float32
}

// A Map divides a picture into regions, one for each cell of a square lattice.
// A region stays within the cells around its own, but need not be connected.
type Map struct {
	*Picture
	Columns, Rows int
	Regions       []Region
	Owner         []uint16 // each pixel's region

	shift   int     // how far the lattice starts before the picture, both ways
	spatial float32 // squared colour distance that equals a squared pixel
}

// NewMap clusters the pixels by colour and position, as SLIC does, starting
// from one of the Lattices.
func NewMap(p *Picture, lattice, threads int) *Map {
	width, height, shift := p.Colour.Width, p.Colour.Height, lattice*cellSide/Lattices
	cells := func(pixels int) int { return (pixels + shift + cellSide - 1) / cellSide }
	m := &Map{Picture: p, shift: shift, Columns: cells(width), Rows: cells(height), Owner: make([]uint16, width*height)}
	m.Regions = make([]Region, m.Columns*m.Rows)
	reach := (compactness + p.Grain) / cellSide
	m.spatial = reach * reach
	for y := range height {
		for x := range width {
			m.Owner[y*width+x] = uint16((y+shift)/cellSide*m.Columns + (x+shift)/cellSide)
		}
	}
	m.average(2)
	for _, stride := range []int{2, 2, 2, 1} { // a quarter of the pixels places the centres well enough
		m.assign(stride, threads)
		m.average(stride)
	}
	return m
}

// eachCell calls do with the pixel bounds of a cell and the regions that may own them.
func (m *Map) eachCell(threads int, do func(x0, y0, x1, y1 int, near []uint16)) {
	parallel.Each(m.Rows, threads, func(row int) {
		near := make([]uint16, 0, 9)
		for column := range m.Columns {
			near = near[:0]
			for r := max(row-1, 0); r <= min(row+1, m.Rows-1); r++ {
				for c := max(column-1, 0); c <= min(column+1, m.Columns-1); c++ {
					near = append(near, uint16(r*m.Columns+c))
				}
			}
			x, y := column*cellSide-m.shift, row*cellSide-m.shift
			do(max(x, 0), max(y, 0), min(x+cellSide, m.Colour.Width), min(y+cellSide, m.Colour.Height), near)
		}
	})
}

// rank orders a pixel's candidate regions by distance with integer compares,
// which compile without branches. The low bits hold the candidate's number.
func (m *Map) rank(colour *[3]float32, x, y float32, r *Region, candidate int) uint32 {
	dx, dy := x-r.X, y-r.Y
	return math.Float32bits(raster.Distance2(colour, &r.Colour)+m.spatial*(dx*dx+dy*dy))&^15 | uint32(candidate)
}

func (m *Map) assign(stride, threads int) {
	m.eachCell(threads, func(x0, y0, x1, y1 int, near []uint16) {
		for y := y0; y < y1; y += stride {
			for x := x0; x < x1; x += stride {
				i := y*m.Colour.Width + x
				colour, best := (*[3]float32)(m.Colour.Values[3*i:]), uint32(math.MaxUint32)
				for k, region := range near {
					best = min(best, m.rank(colour, float32(x), float32(y), &m.Regions[region], k))
				}
				m.Owner[i] = near[best&15]
			}
		}
	})
}

// average moves each region to the mean of its pixels; an empty one stays.
func (m *Map) average(stride int) {
	sums := make([]Region, len(m.Regions))
	for y := 0; y < m.Colour.Height; y += stride {
		for x := 0; x < m.Colour.Width; x += stride {
			i := y*m.Colour.Width + x
			s, colour := &sums[m.Owner[i]], m.Colour.Values[3*i:][:3]
			s.Colour[0] += colour[0]
			s.Colour[1] += colour[1]
			s.Colour[2] += colour[2]
			s.X += float32(x)
			s.Y += float32(y)
			s.Texture += raster.Sqrt(m.Gradient.Values[i])
			s.Area++
		}
	}
	for k, s := range sums {
		m.Regions[k].Area = s.Area
		if s.Area > 0 {
			n := 1 / s.Area
			m.Regions[k] = Region{[3]float32{s.Colour[0] * n, s.Colour[1] * n, s.Colour[2] * n}, s.X * n, s.Y * n, s.Texture * n, s.Area}
		}
	}
}

// A Blend gives a pixel its value as a mixture of the regions most like it.
type Blend struct {
	Region [3]uint16
	Share  [3]float32
}

// Blends returns every pixel's Blend.
func (m *Map) Blends(threads int) []Blend {
	blends := make([]Blend, len(m.Owner))
	sharpness := 2 / (m.spatial * cellSide * cellSide)
	m.eachCell(threads, func(x0, y0, x1, y1 int, near []uint16) {
		for y := y0; y < y1; y++ {
			for x := x0; x < x1; x++ {
				i := y*m.Colour.Width + x
				colour := (*[3]float32)(m.Colour.Values[3*i:])
				const far = 0x7f000000
				var first, second, third uint32 = far, far, far
				for k, region := range near {
					rank := m.rank(colour, float32(x), float32(y), &m.Regions[region], k)
					first, rank = min(first, rank), max(first, rank)
					second, rank = min(second, rank), max(second, rank)
					third = min(third, rank)
				}
				least := math.Float32frombits(first)
				b, c := raster.Decay(sharpness*(math.Float32frombits(second)-least)), raster.Decay(sharpness*(math.Float32frombits(third)-least))
				a := 1 / (1 + b + c)
				blends[i] = Blend{[3]uint16{near[first&15], near[second&15], near[third&15]}, [3]float32{a, a * b, a * c}}
			}
		}
	})
	return blends
}
