// Package view draws the visible part of a document, so that a frame costs the
// same at any image size.
package view

import (
	"image"
	"math"

	"scribblecut/app/document"
)

// A Viewport maps screen pixels to image pixels.
type Viewport struct {
	Size   image.Point    // in screen pixels
	Zoom   float64        // screen pixels to an image pixel
	Origin document.Point // the image position at the top left corner
}

// Fit returns the viewport that shows the whole image, centred.
func Fit(screen, picture image.Point) Viewport {
	zoom := min(float64(max(screen.X, 1))/float64(picture.X), float64(max(screen.Y, 1))/float64(picture.Y))
	centred := func(size, room int) float64 { return (float64(size) - float64(room)/zoom) / 2 }
	return Viewport{screen, zoom, document.Point{X: centred(picture.X, screen.X), Y: centred(picture.Y, screen.Y)}}
}

// ToImage returns the image position under a screen position.
func (v Viewport) ToImage(x, y float64) document.Point {
	return document.Point{X: v.Origin.X + x/v.Zoom, Y: v.Origin.Y + y/v.Zoom}
}

// Seen is the image's pixels on screen, and any room round them.
func (v Viewport) Seen() image.Rectangle {
	if v.Zoom == 0 {
		return image.Rectangle{}
	}
	end := v.ToImage(float64(v.Size.X), float64(v.Size.Y))
	return image.Rect(int(v.Origin.X), int(v.Origin.Y), int(math.Ceil(end.X)), int(math.Ceil(end.Y)))
}

// toScreen returns the screen pixels whose centres lie in r.
func (v Viewport) toScreen(r image.Rectangle) image.Rectangle {
	edge := func(at int, origin float64) int { return int(math.Ceil((float64(at)-origin)*v.Zoom - 0.5)) }
	return image.Rect(edge(r.Min.X, v.Origin.X), edge(r.Min.Y, v.Origin.Y), edge(r.Max.X, v.Origin.X), edge(r.Max.Y, v.Origin.Y))
}

// Zoomed scales the view about a screen position, which stays on its image position.
func (v Viewport) Zoomed(factor, x, y float64, picture image.Point) Viewport {
	const closest = 64
	anchor, fit := v.ToImage(x, y), Fit(v.Size, picture).Zoom
	v.Zoom = min(max(v.Zoom*factor, min(fit/4, 1)), max(closest, fit))
	v.Origin = document.Point{X: anchor.X - x/v.Zoom, Y: anchor.Y - y/v.Zoom}
	return v.Panned(0, 0, picture)
}

// Panned moves the image by screen pixels, but never out of sight.
func (v Viewport) Panned(dx, dy float64, picture image.Point) Viewport {
	move := func(origin, by float64, screen, size int) float64 {
		visible := float64(screen) / v.Zoom
		keep := min(visible, float64(size)) / 8
		return min(max(origin-by/v.Zoom, keep-visible), float64(size)-keep)
	}
	v.Origin = document.Point{X: move(v.Origin.X, dx, v.Size.X, picture.X), Y: move(v.Origin.Y, dy, v.Size.Y, picture.Y)}
	return v
}

// samples returns where the centres of screen pixels from to to−1 fall, times scale.
func (v Viewport) samples(from, to int, origin, scale float64) []float64 {
	out := make([]float64, to-from)
	for k := range out {
		out[k] = (origin + (float64(from+k)+0.5)/v.Zoom) * scale
	}
	return out
}

// nearest returns the column and the row of a grid over the picture for each pixel of area.
func (v Viewport) nearest(area image.Rectangle, picture, grid image.Point) (columns, rows []int) {
	indices := func(from, to int, origin float64, size, cells int) (out []int) {
		for _, at := range v.samples(from, to, origin, float64(cells)/float64(size)) {
			out = append(out, min(max(int(at), 0), cells-1))
		}
		return out
	}
	return indices(area.Min.X, area.Max.X, v.Origin.X, picture.X, grid.X), indices(area.Min.Y, area.Max.Y, v.Origin.Y, picture.Y, grid.Y)
}

// Showing centres a part of the image, and comes closer if that is small on screen.
func (v Viewport) Showing(part image.Rectangle) Viewport {
	const leastShare, mostShare = 0.15, 0.8
	filling := Fit(v.Size, part.Size()).Zoom
	v.Zoom = min(max(v.Zoom, leastShare*filling), mostShare*filling)
	middle := part.Min.Add(part.Max)
	v.Origin = document.Point{X: (float64(middle.X) - float64(v.Size.X)/v.Zoom) / 2, Y: (float64(middle.Y) - float64(v.Size.Y)/v.Zoom) / 2}
	return v
}
