package document

import (
	"image"
	"math"
	"slices"

	"scribblecut/solver/cost"
)

const tileSide = 64

type tile [tileSide * tileSide]uint8

// Scribbles holds each pixel's painted label, 0 where unmarked. It is never
// changed: painting returns a copy that shares the untouched tiles, so undo
// steps and snapshots for other goroutines are cheap.
type Scribbles struct {
	bounds  image.Rectangle
	columns int
	tiles   []*tile // nil where blank
}

// NewScribbles returns scribbles with the given labels in row order, or blank ones for nil.
func NewScribbles(width, height int, labels []uint8) *Scribbles {
	columns := (width + tileSide - 1) / tileSide
	s := &Scribbles{image.Rect(0, 0, width, height), columns, make([]*tile, columns*((height+tileSide-1)/tileSide))}
	var blank [tileSide]uint8
	for y := range len(labels) / width {
		for column := range columns {
			part := labels[y*width+column*tileSide : y*width+min((column+1)*tileSide, width)]
			if string(part) == string(blank[:len(part)]) {
				continue
			}
			k := y/tileSide*columns + column
			if s.tiles[k] == nil {
				s.tiles[k] = new(tile)
			}
			copy(s.tiles[k][y%tileSide*tileSide:], part)
		}
	}
	return s
}

// Runs lists the marked pixels, tile by tile.
func (s *Scribbles) Runs() (runs []cost.Run) {
	for k, t := range s.tiles {
		left, top := k%s.columns*tileSide, k/s.columns*tileSide
		for y := 0; t != nil && y < tileSide; y++ {
			row := t[y*tileSide:][:tileSide]
			for x := 0; x < tileSide; {
				from, label := x, row[x]
				for x < tileSide && row[x] == label {
					x++
				}
				if label != 0 {
					runs = append(runs, cost.Run{Y: top + y, From: left + from, To: left + x, Label: label})
				}
			}
		}
	}
	return runs
}

// Dense returns every pixel's label in row order.
func (s *Scribbles) Dense() []uint8 {
	width := s.bounds.Dx()
	labels := make([]uint8, width*s.bounds.Dy())
	for _, r := range s.Runs() {
		for x := r.From; x < r.To; x++ {
			labels[r.Y*width+x] = r.Label
		}
	}
	return labels
}

// Used lists the labels that have strokes, in rising order.
func (s *Scribbles) Used() (labels []uint8) {
	for _, r := range s.Runs() {
		if !slices.Contains(labels, r.Label) {
			labels = append(labels, r.Label)
		}
	}
	slices.Sort(labels)
	return labels
}

// A Point is a position in image pixels: pixel (0, 0) spans 0 to 1 both ways.
type Point struct{ X, Y float64 }

// edit is a copy of some scribbles that is still being changed.
type edit struct {
	from, to *Scribbles
}

func (e *edit) fill(y, from, to int, label uint8) {
	if y < 0 || y >= e.from.bounds.Dy() {
		return
	}
	for x, end := max(from, 0), min(to, e.from.bounds.Dx()); x < end; x += tileSide - x%tileSide {
		k, at, n := y/tileSide*e.from.columns+x/tileSide, y%tileSide*tileSide+x%tileSide, min(end-x, tileSide-x%tileSide)
		t := e.to.tiles[k]
		if t == nil && label == 0 || t != nil && !slices.ContainsFunc(t[at:at+n], func(v uint8) bool { return v != label }) {
			continue
		}
		if e.to == e.from {
			e.to = &Scribbles{e.from.bounds, e.from.columns, slices.Clone(e.from.tiles)}
		}
		if t == e.from.tiles[k] {
			if e.to.tiles[k] = new(tile); t != nil {
				*e.to.tiles[k] = *t
			}
		}
		for i := range n {
			e.to.tiles[k][at+i] = label
		}
	}
}

// Paint returns the scribbles with a round brush drawn from a to b; label 0
// erases. If that changes nothing, it returns s itself.
func (s *Scribbles) Paint(a, b Point, diameter float64, label uint8) *Scribbles {
	e, radius := edit{s, s}, diameter/2
	top, bottom := max(min(a.Y, b.Y)-radius, 0), min(max(a.Y, b.Y)+radius, float64(s.bounds.Dy()))
	for y := int(top); float64(y) <= bottom; y++ {
		if left, right := brushSpan(a, b, radius, float64(y)+0.5); left <= right {
			e.fill(y, int(math.Ceil(left-0.5)), int(math.Floor(right-0.5))+1, label)
		}
	}
	// A brush thinner than a pixel's diagonal could slip between pixel centres.
	steps := math.Ceil(max(math.Abs(b.X-a.X), math.Abs(b.Y-a.Y), 1))
	for k := 0.0; diameter < 2 && k <= steps; k++ {
		x, y := int(math.Floor(a.X+(b.X-a.X)*k/steps)), int(math.Floor(a.Y+(b.Y-a.Y)*k/steps))
		e.fill(y, x, x+1, label)
	}
	return e.to
}

// brushSpan finds where the line at height y crosses the area that the brush
// sweeps: two discs and the band between them.
func brushSpan(a, b Point, radius, y float64) (left, right float64) {
	left, right = math.Inf(1), math.Inf(-1)
	include := func(x float64) { left, right = min(left, x), max(right, x) }
	for _, centre := range []Point{a, b} {
		if half := math.Sqrt(radius*radius - (y-centre.Y)*(y-centre.Y)); half >= 0 {
			include(centre.X - half)
			include(centre.X + half)
		}
	}
	dx, dy := b.X-a.X, b.Y-a.Y
	for _, side := range []float64{radius / math.Hypot(dx, dy), -radius / math.Hypot(dx, dy)} {
		if t := (y - a.Y - side*dx) / dy; t >= 0 && t <= 1 {
			include(a.X - side*dy + t*dx)
		}
	}
	return left, right
}

// Without returns the scribbles with all strokes of one label erased.
func (s *Scribbles) Without(label uint8) *Scribbles {
	e := edit{s, s}
	for _, r := range s.Runs() {
		if r.Label == label {
			e.fill(r.Y, r.From, r.To, 0)
		}
	}
	return e.to
}

// bytesBeyond is the memory that s holds and other does not.
func (s *Scribbles) bytesBeyond(other *Scribbles) int {
	size := 8 * len(s.tiles)
	for k, t := range s.tiles {
		if t != nil && t != other.tiles[k] {
			size += len(t)
		}
	}
	return size
}
