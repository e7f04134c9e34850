package regions

import "scribblecut/internal/vector"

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

	shift  int     // how far the lattice starts before the picture, both ways
	reach  float32 // the colour distance that counts as much as a pixel
	blends []blend // for rows of whole cells
}

// NewMap clusters the pixels by colour and position, as SLIC does, starting
// from one of the Lattices.
func NewMap(p *Picture, lattice, threads int) *Map {
	width, height, shift := p.Width, p.Height, lattice*cellSide/Lattices
	cells := func(pixels int) int { return (pixels + shift + cellSide - 1) / cellSide }
	m := &Map{Picture: p, shift: shift, Columns: cells(width), Rows: cells(height), Owner: make([]uint16, width*height)}
	m.Regions = make([]Region, m.Columns*m.Rows)
	m.reach = (compactness + p.Grain) / cellSide
	m.blends = make([]blend, m.Columns*cellSide*height)
	for y := 0; y < height; y += 2 {
		for x := 0; x < width; x += 2 {
			m.Owner[y*width+x] = uint16((y+shift)/cellSide*m.Columns + (x+shift)/cellSide)
		}
	}
	sums := make([]Region, len(m.Regions))
	m.average(sums, 2)
	for _, stride := range []int{2, 2, 2, 1} { // a quarter of the pixels places the centres well enough
		m.assign(stride, threads)
		m.average(sums, stride)
	}
	m.blendRows(1, threads, func(int, []blend) {})
	return m
}

// average moves each region to the mean of its pixels; an empty one stays.
func (m *Map) average(sums []Region, stride int) {
	clear(sums)
	textures := make([]float32, m.Width)
	for y := 0; y < m.Height; y += stride {
		if stride == 1 {
			vector.Sqrt(textures, m.Gradient.Row(y))
		}
		m.addRow(sums, y, stride, textures)
	}
	for k, s := range sums {
		m.Regions[k].Area = s.Area
		if s.Area > 0 {
			n := 1 / s.Area
			m.Regions[k] = Region{[3]float32{s.Colour[0] * n, s.Colour[1] * n, s.Colour[2] * n}, s.X * n, s.Y * n, s.Texture * n, s.Area}
		}
	}
}

func (m *Map) addRow(sums []Region, y, stride int, textures []float32) {
	owners := m.Owner[y*m.Width:][:len(textures)]
	l, a, b := m.Colour[0].Row(y)[:len(owners)], m.Colour[1].Row(y)[:len(owners)], m.Colour[2].Row(y)[:len(owners)]
	across, down, step := float32(0), float32(y), float32(stride)
	for x := uint(0); x < uint(len(owners)); x += uint(stride) {
		s := &sums[owners[x]]
		s.Colour[0] += l[x]
		s.Colour[1] += a[x]
		s.Colour[2] += b[x]
		s.X += across
		s.Y += down
		s.Texture += textures[x]
		s.Area++
		across += step
	}
}
