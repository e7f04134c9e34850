// Package shapes turns regions of pixels into polygons, and back.
package shapes

import (
	"image"

	"scribblecut/internal/ndimage"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/simplify"
)

// tolerance is how far, in pixels, an outline may leave the pixels' edge. It
// is enough to straighten the staircase of a slanted line.
const tolerance = 0.6

// ringsOf returns a region's outer ring and then its holes, simplified and closed. Pixel (0, 0) spans 0 to 1 both ways.
func ringsOf(m ndimage.Map, r ndimage.Region, tolerance float64) (rings orb.Polygon) {
	for _, corners := range cornersOf(m, r) {
		rings = append(rings, simplified(corners, tolerance))
	}
	return rings
}

// Corners returns each ring of the region's pixels' edges, as the corners where it turns.
func Corners(r ndimage.Region) [][]image.Point {
	alone := ndimage.Region{Label: 1}
	for _, run := range r.Runs {
		alone.Runs = append(alone.Runs, ndimage.Run{Y: run.Y - r.Bounds.Min.Y, From: run.From - r.Bounds.Min.X, To: run.To - r.Bounds.Min.X})
	}
	rings := cornersOf(r.Alone(), alone)
	for _, ring := range rings {
		for k := range ring {
			ring[k] = ring[k].Add(r.Bounds.Min)
		}
	}
	return rings
}

func cornersOf(m ndimage.Map, r ndimage.Region) (rings [][]image.Point) {
	traced := map[image.Point]bool{} // pixels whose top edge is on a ring
	for _, run := range r.Runs {
		for x := run.From; x < run.To; x++ {
			start := image.Pt(x, run.Y)
			if !m.Holds(image.Pt(x, run.Y-1), r.Label) && !traced[start] {
				rings = append(rings, trace(m, start, r.Label, traced))
			}
		}
	}
	return rings
}

// trace walks along pixel edges with the region on its right, from the top
// edge of start, and returns the corners where it turns.
func trace(m ndimage.Map, start image.Point, label uint8, traced map[image.Point]bool) (corners []image.Point) {
	east := image.Pt(1, 0)
	pixel, heading := start, east
	for {
		if heading == east {
			traced[pixel] = true
		}
		left := image.Pt(heading.Y, -heading.X)
		corner := pixel.Mul(2).Add(image.Pt(1, 1)).Add(heading).Add(left).Div(2)
		ahead := pixel.Add(heading)
		switch {
		case m.Holds(ahead.Add(left), label):
			pixel, heading, corners = ahead.Add(left), left, append(corners, corner)
		case m.Holds(ahead, label):
			pixel = ahead
		default:
			heading, corners = left.Mul(-1), append(corners, corner)
		}
		if pixel == start && heading == east {
			return corners
		}
	}
}

// simplified cuts the corners of staircases, and keeps those between two long edges.
func simplified(corners []image.Point, tolerance float64) orb.Ring {
	var ring orb.Ring
	for k, c := range corners {
		before, after := corners[(k+len(corners)-1)%len(corners)].Sub(c), corners[(k+1)%len(corners)].Sub(c)
		length := func(p image.Point) float64 { return float64(max(p.X+p.Y, -p.X-p.Y)) }
		halfway := func(p image.Point) orb.Point {
			return orb.Point{float64(c.X) + float64(p.X)/length(p)/2, float64(c.Y) + float64(p.Y)/length(p)/2}
		}
		if min(length(before), length(after)) > 2 || len(corners) == 4 {
			ring = append(ring, orb.Point{float64(c.X), float64(c.Y)})
			continue
		}
		if p := halfway(before); len(ring) == 0 || ring[len(ring)-1] != p {
			ring = append(ring, p)
		}
		ring = append(ring, halfway(after))
	}
	if !ring.Closed() {
		ring = append(ring, ring[0])
	}
	short := simplify.DouglasPeucker(tolerance).Ring(ring.Clone())
	if len(short) > 4 {
		return short
	}
	return ring
}
