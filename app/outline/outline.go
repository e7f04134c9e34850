// Package outline gives an object's outline as polygons, and edits their points.
package outline

import (
	"image"
	"math"
	"slices"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/ndimage"
)

// Polygons are an open ring for each part of an object. A hole is joined to its ring by a cut of no width. They never change.
type Polygons [][]orb.Point

// Of returns the points that an object came with, or else ones that follow its pixels.
func Of(o *document.Object) Polygons {
	return o.Polygons(func() (polygons [][]orb.Point) {
		if o.Came != nil && o.Came.Polygons != nil {
			return slices.DeleteFunc(slices.Clone(o.Came.Polygons), func(points []orb.Point) bool { return len(points) == 0 })
		}
		for _, rings := range shapes.FaithfulOutlines(o.Region) {
			polygons = append(polygons, shapes.Bridged(rings))
		}
		return polygons
	})
}

// Editable returns the polygons of the object in hand, unless strokes are mending it.
func Editable(state document.State) Polygons {
	if !state.Untouched() || state.Source.IsVolume() {
		return nil
	}
	return Of(state.Picked)
}

// A Handle is a polygon's point, or the middle of the side after it, where one can be added.
type Handle struct {
	Polygon, Point int
	Middle         bool
	At             document.Point
}

// Handles lists the points, and the middles of those sides that have room at a zoom.
func (p Polygons) Handles(zoom float64) (handles []Handle) {
	const shortestSide = 24 // screen pixels
	for n, points := range p {
		for k, a := range points {
			handles = append(handles, Handle{n, k, false, document.Point{X: a[0], Y: a[1]}})
			if b := points[(k+1)%len(points)]; planar.Distance(a, b)*zoom >= shortestSide {
				handles = append(handles, Handle{n, k, true, document.Point{X: (a[0] + b[0]) / 2, Y: (a[1] + b[1]) / 2}})
			}
		}
	}
	return handles
}

// HandleAt returns the nearest one, if any is within the pointer's reach.
func (p Polygons) HandleAt(at document.Point, zoom float64) (nearest Handle, ok bool) {
	reach := 6 / zoom
	for _, h := range p.Handles(zoom) {
		if distance := math.Hypot(h.At.X-at.X, h.At.Y-at.Y); distance < reach {
			nearest, reach, ok = h, distance, true
		}
	}
	return nearest, ok
}

// Moved returns the polygons with a handle at another place. A middle becomes a new point.
func (p Polygons) Moved(h Handle, to document.Point) Polygons {
	const steps = 100 // in a pixel
	moved, point := slices.Clone(p), orb.Point{math.Round(to.X*steps) / steps, math.Round(to.Y*steps) / steps}
	points := slices.Clone(p[h.Polygon])
	if h.Middle {
		points = slices.Insert(points, h.Point+1, point)
	}
	for k := 0; !h.Middle && k < len(points); k++ {
		if points[k] == p[h.Polygon][h.Point] { // the two ends of a cut to a hole move together
			points[k] = point
		}
	}
	moved[h.Polygon] = points
	return moved
}

// Without returns the polygons without a point. A triangle goes whole, unless it is the only part.
func (p Polygons) Without(h Handle) Polygons {
	const fewestPoints = 3
	left := slices.Clone(p)
	switch {
	case h.Middle:
	case len(p[h.Polygon]) > fewestPoints:
		left[h.Polygon] = slices.Delete(slices.Clone(p[h.Polygon]), h.Point, h.Point+1)
	case len(p) > 1:
		left = slices.Delete(left, h.Polygon, h.Polygon+1)
	}
	return left
}

// Apply returns an object with these polygons, within an image of some size.
func (p Polygons) Apply(o *document.Object, size image.Point) *document.Object {
	if slices.EqualFunc(p, Of(o), slices.Equal) {
		return o
	}
	var runs []ndimage.Run
	for _, points := range p {
		runs = append(runs, shapes.Fill(points, size)...)
	}
	return &document.Object{Region: ndimage.RegionOf(o.Label, runs), Came: o.Came.WithShape(p)}
}
