package cutout

import (
	"context"
	"image"
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

const tileSide = 96

// bandWidth is how far from the boundary, to either side, colours may be mixed.
func bandWidth(bounds image.Rectangle) int {
	const sidesPerBand, narrowest, widest = 400, 4, 12
	return min(max(int(math.Sqrt(float64(bounds.Dx()*bounds.Dy()))/sidesPerBand), narrowest), widest)
}

// soften gives the cover a soft edge, and out the object's own colours there, with
// no fringe of the old background. Near the mask's boundary a pixel is taken for a
// mixture α·F + (1−α)·B of the nearest colours that are surely object (F) and
// surely background (B).
func soften(ctx context.Context, out pixelBuffer, cover ndimage.Image, photo pixelBuffer, mask *image.Gray) {
	bounds, band := photo.rect, bandWidth(photo.rect)
	columns, rows := (bounds.Dx()+tileSide-1)/tileSide, (bounds.Dy()+tileSide-1)/tileSide
	parallel.Each(columns*rows, 0, func(k int) {
		tile := image.Rect(0, 0, tileSide, tileSide).Add(image.Pt(k%columns, k/columns).Mul(tileSide)).Intersect(bounds)
		if ctx.Err() == nil && isMixed(mask, tile.Inset(-band).Intersect(bounds)) {
			softenTile(out, cover, photo, mask, tile, band)
		}
	})
}

func isMixed(mask *image.Gray, area image.Rectangle) bool {
	first := mask.GrayAt(area.Min.X, area.Min.Y).Y
	for y := area.Min.Y; y < area.Max.Y; y++ {
		for _, v := range mask.Pix[mask.PixOffset(area.Min.X, y):][:area.Dx()] {
			if v != first {
				return true
			}
		}
	}
	return false
}

// moments are the weighted sums of red, green, blue, their squares, and 1.
type moments [5]float64

// A table gives the sum of moments over any square in constant time.
type table struct {
	area image.Rectangle
	sums []moments
}

func newTable(photo pixelBuffer, area image.Rectangle, weight func(x, y int) float64) table {
	stride := area.Dx() + 1
	t := table{area, make([]moments, stride*(area.Dy()+1))}
	for y := area.Min.Y; y < area.Max.Y; y++ {
		var row moments
		for x := area.Min.X; x < area.Max.X; x++ {
			c, w := photo.colour(photo.index(x, y)), weight(x, y)
			i := (y-area.Min.Y+1)*stride + x - area.Min.X + 1
			for k, v := range (moments{c[0], c[1], c[2], c.dot(c), 1}) {
				row[k] += w * v
				t.sums[i][k] = t.sums[i-stride][k] + row[k]
			}
		}
	}
	return t
}

func (t table) around(x, y, radius int) (sum moments) {
	r := image.Rect(x-radius, y-radius, x+radius+1, y+radius+1).Intersect(t.area).Sub(t.area.Min)
	stride := t.area.Dx() + 1
	top, bottom := t.sums[r.Min.Y*stride:], t.sums[r.Max.Y*stride:]
	for k := range sum {
		sum[k] = bottom[r.Max.X][k] - bottom[r.Min.X][k] - top[r.Max.X][k] + top[r.Min.X][k]
	}
	return sum
}

// nearest returns the mean and variance of the closest sure colours.
func (t table) nearest(x, y, band int) (mean colour, variance float64) {
	const enough = 4
	var sum moments
	for radius := 1; radius <= 3*band && sum[4] < enough; radius++ {
		sum = t.around(x, y, radius)
	}
	mean = colour{sum[0] / sum[4], sum[1] / sum[4], sum[2] / sum[4]}
	return mean, max(sum[3]/sum[4]-mean.dot(mean), 0)
}

func softenTile(out pixelBuffer, alphas ndimage.Image, photo pixelBuffer, mask *image.Gray, tile image.Rectangle, band int) {
	const unsureWeight = 0.004
	area := tile.Inset(-4 * band).Intersect(photo.rect)
	inside := func(x, y int) float64 { return float64(mask.GrayAt(x, y).Y / 255) }
	object := newTable(photo, area, inside)
	cover := func(x, y, radius int) float64 {
		square := image.Rect(x-radius, y-radius, x+radius+1, y+radius+1).Intersect(area)
		return object.around(x, y, radius)[4] / float64(square.Dx()*square.Dy())
	}
	// Unsure pixels count a little, so that a part thinner than the band has a colour too.
	sure := func(side float64) table {
		return newTable(photo, area, func(x, y int) float64 {
			switch {
			case cover(x, y, band) == side:
				return 1
			case inside(x, y) == side:
				return unsureWeight
			}
			return 0
		})
	}
	front, back := sure(1), sure(0)
	for y := tile.Min.Y; y < tile.Max.Y; y++ {
		for x := tile.Min.X; x < tile.Max.X; x++ {
			share := cover(x, y, band)
			if share == 0 || share == 1 {
				continue
			}
			f, frontVariance := front.nearest(x, y, band)
			b, backVariance := back.nearest(x, y, band)
			i := photo.index(x, y)
			seen := photo.colour(i)
			alpha := unmix(seen, f, b, frontVariance, backVariance, min(2*share, 1), (inside(x, y)+cover(x, y, 1))/2)
			out.setColour(i, ownColour(seen, f, b, alpha))
			alphas.Values[i] = float32(alpha)
		}
	}
}

// unmix finds α from where a colour lies between f and b. It falls back on the
// mask's own value as far as they are alike, vary, or do not explain it, and
// as nearness falls from 1 to 0 outside the mask.
func unmix(seen, f, b colour, frontVariance, backVariance, nearness, fallback float64) float64 {
	axis, offset := f.minus(b), seen.minus(b)
	contrast := axis.dot(axis) + 1e-9
	along := offset.dot(axis) / contrast
	astray := offset.dot(offset) - along*along*contrast
	trust := nearness * (2 - nearness) * contrast / (contrast + 100 + 4*(frontVariance+backVariance+astray))
	alpha := fallback + trust*(min(max(along, 0), 1)-fallback)
	// What the background's own grain would explain must leave no haze.
	const noise = 0.03
	low, high := min(noise+math.Sqrt(backVariance/contrast), 0.25), 1-noise
	return min(max((alpha-low)/(high-low), 0), 1)
}
