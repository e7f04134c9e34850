package evidence

import "scribblecut/solver/cost/internal/raster"

// nearCentre2 is the squared distance within which a bearing means little.
const nearCentre2 = 400

// An ellipse is the centre and covariance of a label's strokes.
type ellipse struct{ x, y, xx, xy, yy float32 }

func (s *Scene) ellipseOf(t *strokes) ellipse {
	const leastVariance = 30 // so that a dab has no direction
	var sum ellipse
	total := float32(1e-9)
	for _, k := range t.marked {
		w, x, y := t.seeds[k]*t.strokeWeight[k], s.Regions[k].X, s.Regions[k].Y
		sum, total = ellipse{sum.x + w*x, sum.y + w*y, sum.xx + w*x*x, sum.xy + w*x*y, sum.yy + w*y*y}, total+w
	}
	x, y := sum.x/total, sum.y/total
	return ellipse{x, y, sum.xx/total - x*x + leastVariance, sum.xy/total - x*y, sum.yy/total - y*y + leastVariance}
}

// alongAxis is 1 in line with a long ellipse and −1 beside it. People stroke an object lengthwise.
func (s *Scene) alongAxis(e ellipse) Values {
	return s.byPlace(func(x, y float32) float32 {
		x, y = x-e.x, y-e.y
		return ((e.xx-e.yy)*(x*x-y*y) + 4*e.xy*x*y) / (e.xx + e.yy) / (x*x + y*y + nearCentre2)
	})
}

// below is 1 under the ellipse and −1 over it. People mark the sky more than the ground.
func (s *Scene) below(e ellipse) Values {
	return s.byPlace(func(x, y float32) float32 {
		x, y = x-e.x, y-e.y
		return y / raster.Sqrt(x*x+y*y+nearCentre2)
	})
}
