package document

import (
	"cmp"
	"math"
	"slices"
)

// A crossing is where an outline meets a row of pixel centres.
type crossing struct {
	x    float64
	turn int // 1 downwards, -1 upwards
}

// Fill returns the scribbles with a label on every pixel whose centre the
// outline goes round. A hand that overshoots its start leaves no hole.
func (s *Scribbles) Fill(outline []Point, label uint8) *Scribbles {
	rows := map[int][]crossing{}
	for k, a := range outline {
		b := outline[(k+1)%len(outline)]
		top := max(math.Ceil(min(a.Y, b.Y)-0.5), 0)
		bottom := min(max(a.Y, b.Y), float64(s.bounds.Dy()))
		for y := top + 0.5; y < bottom; y++ {
			x := a.X + (y-a.Y)/(b.Y-a.Y)*(b.X-a.X)
			rows[int(y)] = append(rows[int(y)], crossing{x, cmp.Compare(b.Y, a.Y)})
		}
	}

	e := newEdit(s)
	firstFrom := func(x float64) int { return int(math.Ceil(x - 0.5)) }
	for y, crossings := range rows {
		slices.SortFunc(crossings, func(a, b crossing) int { return cmp.Compare(a.x, b.x) })
		winding := 0
		for k, c := range crossings[:len(crossings)-1] {
			winding += c.turn
			if winding != 0 {
				e.fill(y, firstFrom(c.x), firstFrom(crossings[k+1].x), label)
			}
		}
	}
	return e.to
}
