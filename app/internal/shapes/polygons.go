package shapes

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"scribblecut/internal/ndimage"
)

// Outlines returns the simplified rings of each connected part.
func Outlines(r ndimage.Region) []orb.Polygon { return outlines(r, false) }

// FaithfulOutlines is Outlines, but keeps closer to the edge of a part that simplifying would change.
func FaithfulOutlines(r ndimage.Region) []orb.Polygon { return outlines(r, true) }

// closerTolerances end below the 0.35 px that separate an outline from the nearest pixel's centre.
var closerTolerances = []float64{0.5, 0.42, 0.34}

func outlines(r ndimage.Region, faithful bool) (parts []orb.Polygon) {
	const mostChanged = 0.006
	m := r.Alone()
	for _, part := range m.Components() {
		if part.Label == 0 {
			continue
		}
		rings := ringsOf(m, part, tolerance)
		for _, closer := range closerTolerances {
			if !faithful || float64(changedBy(m, part, rings)) <= mostChanged*float64(part.Area) {
				break
			}
			rings = ringsOf(m, part, closer)
		}
		for _, ring := range rings {
			for k, p := range ring {
				ring[k] = orb.Point{p[0] + float64(r.Bounds.Min.X), p[1] + float64(r.Bounds.Min.Y)}
			}
		}
		parts = append(parts, rings)
	}
	return parts
}

// changedBy counts the pixels in which some rings differ from a region.
func changedBy(m ndimage.Map, r ndimage.Region, rings orb.Polygon) int {
	both, filled := 0, ndimage.RegionOf(0, Fill(Bridged(rings), image.Pt(m.Width(), m.Height())))
	for _, run := range filled.Runs {
		for _, label := range m.Labels[run.Y*m.Width():][run.From:run.To] {
			both += int(label)
		}
	}
	return r.Area + filled.Area - 2*both
}

// Bridged makes one open ring of closed ones, for formats that have no holes:
// each further ring hangs on the nearest point so far by a slit of no width.
func Bridged(rings []orb.Ring) []orb.Point {
	points := rings[0][:len(rings[0])-1]
	for _, ring := range rings[1:] {
		nearest, least := 0, math.Inf(1)
		for k, p := range points {
			d := planar.DistanceSquared(p, ring[0])
			if d < least {
				nearest, least = k, d
			}
		}
		points = slices.Concat(points[:nearest+1], ring, points[nearest:])
	}
	return points
}

// Fill returns the pixels of a picture whose centres are within a ring, by the even-odd rule.
func Fill(ring []orb.Point, size image.Point) (runs []ndimage.Run) {
	firstFrom := func(v float64, limit int) int { return int(min(max(math.Ceil(v-0.5), 0), float64(limit))) }
	crossings := map[int][]float64{}
	for k, a := range ring {
		a, b := snapped(a), snapped(ring[(k+1)%len(ring)])
		if a[1] > b[1] { // both sides of a slit must cross at the very same place
			a, b = b, a
		}
		for y := firstFrom(a[1], size.Y); y < firstFrom(b[1], size.Y); y++ {
			crossings[y] = append(crossings[y], a[0]+(float64(y)+0.5-a[1])/(b[1]-a[1])*(b[0]-a[0]))
		}
	}

	for y, xs := range crossings {
		slices.Sort(xs)
		for k := 0; k+1 < len(xs); k += 2 {
			run := ndimage.Run{Y: y, From: firstFrom(xs[k], size.X), To: firstFrom(xs[k+1], size.X)}
			if run.From < run.To {
				runs = append(runs, run)
			}
		}
	}
	return ndimage.InReadingOrder(runs)
}

// snapped keeps a text file's rounding from moving an edge off the pixels' centres that it runs through.
func snapped(p orb.Point) orb.Point {
	const steps, farthest = 64, 1e9
	snap := func(v float64) float64 { return math.Round(min(max(v, -farthest), farthest)*steps) / steps }
	return orb.Point{snap(p[0]), snap(p[1])}
}
