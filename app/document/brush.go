package document

import "math"

// A Point is a position in image pixels: pixel (0, 0) spans 0 to 1 both ways.
type Point struct{ X, Y float64 }

// Paint returns the scribbles with a round brush drawn from a to b; label 0
// erases. If that changes nothing, it returns s itself.
func (s *Scribbles) Paint(a, b Point, diameter float64, label uint8) *Scribbles {
	e := newEdit(s)
	radius := diameter / 2
	top, bottom := max(min(a.Y, b.Y)-radius, 0), min(max(a.Y, b.Y)+radius, float64(s.bounds.Dy()))
	for y := int(top); float64(y) <= bottom; y++ {
		left, right := brushSpan(a, b, radius, float64(y)+0.5)
		if left <= right {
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
		half := math.Sqrt(radius*radius - (y-centre.Y)*(y-centre.Y))
		if half >= 0 {
			include(centre.X - half)
			include(centre.X + half)
		}
	}
	dx, dy := b.X-a.X, b.Y-a.Y
	for _, side := range []float64{radius / math.Hypot(dx, dy), -radius / math.Hypot(dx, dy)} {
		t := (y - a.Y - side*dx) / dy
		if t >= 0 && t <= 1 {
			include(a.X - side*dy + t*dx)
		}
	}
	return left, right
}
