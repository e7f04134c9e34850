package document

import (
	"image"
	"slices"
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

// At returns a pixel's label.
func (s *Scribbles) At(x, y int) uint8 {
	t := s.tiles[y/tileSide*s.columns+x/tileSide]
	if t == nil {
		return 0
	}
	return t[y%tileSide*tileSide+x%tileSide]
}

// Beyond returns only the strokes that earlier scribbles lack.
func (s *Scribbles) Beyond(earlier *Scribbles) *Scribbles {
	e := newEdit(NewScribbles(s.bounds.Dx(), s.bounds.Dy(), nil))
	for _, r := range s.Runs() {
		for x := r.From; x < r.To; x++ {
			if earlier.At(x, r.Y) != r.Label {
				e.fill(r.Y, x, x+1, r.Label)
			}
		}
	}
	return e.to
}

// Equal reports whether two scribbles of one page agree at every pixel.
func (s *Scribbles) Equal(other *Scribbles) bool {
	return s == other || slices.EqualFunc(s.tiles, other.tiles, func(a, b *tile) bool { return a == b || *a.orBlank() == *b.orBlank() })
}

// Covers reports whether nothing of some earlier scribbles has been erased, though it may have been painted over.
func (s *Scribbles) Covers(earlier *Scribbles) bool {
	return slices.EqualFunc(s.tiles, earlier.tiles, func(now, then *tile) bool {
		for i := 0; now != then && then != nil && i < len(then); i++ {
			if then[i] != 0 && now.orBlank()[i] == 0 {
				return false
			}
		}
		return true
	})
}

var blankTile tile

func (t *tile) orBlank() *tile {
	if t == nil {
		return &blankTile
	}
	return t
}

// Over lays the strokes on others, which may be nil.
func (s *Scribbles) Over(below *Scribbles) *Scribbles {
	if below == nil {
		return s
	}
	e := newEdit(below)
	for _, r := range s.Runs() {
		e.fill(r.Y, r.From, r.To, r.Label)
	}
	return e.to
}

// Relabelled gives one label's strokes another.
func (s *Scribbles) Relabelled(from, to uint8) *Scribbles {
	return s.renumbered(map[uint8]uint8{from: to})
}

// Size is that of the page.
func (s *Scribbles) Size() image.Point { return s.bounds.Max }

// Blank reports whether no pixel is marked.
func (s *Scribbles) Blank() bool {
	return !slices.ContainsFunc(s.tiles, func(t *tile) bool { return t != nil && *t != tile{} })
}

// edit is a copy of some scribbles that is still being changed.
type edit struct {
	from, to *Scribbles
}

func newEdit(s *Scribbles) edit { return edit{s, s} }

// fill gives the pixels from to to−1 of row y a label, as far as they are on the page.
func (e *edit) fill(y, from, to int, label uint8) {
	if y < 0 || y >= e.from.bounds.Dy() {
		return
	}
	end := min(to, e.from.bounds.Dx())
	for x := max(from, 0); x < end; x += tileSide - x%tileSide {
		k := y/tileSide*e.from.columns + x/tileSide
		start := y%tileSide*tileSide + x%tileSide
		length := min(end-x, tileSide-x%tileSide)
		if e.to.tiles[k].holds(start, length, label) {
			continue
		}
		own := e.ownTile(k)
		for i := range length {
			own[start+i] = label
		}
	}
}

// holds reports whether a stretch of a tile, which may be nil, has one label throughout.
func (t *tile) holds(start, length int, label uint8) bool {
	if t == nil {
		return label == 0
	}
	return !slices.ContainsFunc(t[start:start+length], func(v uint8) bool { return v != label })
}

// ownTile returns a tile that is shared with no other scribbles, and so may be changed.
func (e *edit) ownTile(k int) *tile {
	if e.to == e.from {
		e.to = &Scribbles{e.from.bounds, e.from.columns, slices.Clone(e.from.tiles)}
	}
	shared := e.from.tiles[k]
	if e.to.tiles[k] == shared {
		e.to.tiles[k] = new(tile)
		if shared != nil {
			*e.to.tiles[k] = *shared
		}
	}
	return e.to.tiles[k]
}

// renumbered gives the labels that are in numbers new ones. If that changes nothing, it returns s itself.
func (s *Scribbles) renumbered(numbers map[uint8]uint8) *Scribbles {
	if s == nil {
		return nil
	}
	e := newEdit(s)
	for _, r := range s.Runs() {
		number, listed := numbers[r.Label]
		if listed {
			e.fill(r.Y, r.From, r.To, number)
		}
	}
	return e.to
}

// bytesBeyond is the memory that s holds and other does not.
func (s *Scribbles) bytesBeyond(other *Scribbles) int {
	const pointerBytes = 8
	size := pointerBytes * len(s.tiles)
	for k, t := range s.tiles {
		if t != nil && t != other.tiles[k] {
			size += len(t)
		}
	}
	return size
}
