package count

import (
	"image"
	"math"
	"slices"

	"scribblecut/internal/ndimage"
)

// sew cuts the objects that a line crosses, or merges the two of one label that are nearest to a click.
func sew(objects []ndimage.Region, seam Seam) (sewn []ndimage.Region) {
	if seam.From == seam.To {
		return merge(objects, seam.From)
	}
	for _, o := range objects {
		sewn = append(sewn, cut(o, seam)...)
	}
	return sewn
}

func merge(objects []ndimage.Region, at image.Point) []ndimage.Region {
	distances := make([]int, len(objects))
	nearest := func(allowed func(k int) bool) int {
		best := -1
		for k, distance := range distances {
			if (best < 0 || distance < distances[best]) && allowed(k) {
				best = k
			}
		}
		return best
	}
	for k, o := range objects {
		distances[k] = math.MaxInt
		for _, run := range o.Runs {
			dx, dy := max(run.From-at.X, at.X-run.To+1, 0), run.Y-at.Y
			distances[k] = min(distances[k], dx*dx+dy*dy)
		}
	}

	const nearby = 5
	a := nearest(func(k int) bool { return distances[k] <= nearby*nearby })
	if a < 0 {
		return objects
	}
	b := nearest(func(k int) bool {
		return k != a && objects[k].Label == objects[a].Label && (distances[k] <= nearby*nearby || objects[k].Touches(objects[a]))
	})
	if b < 0 {
		return objects
	}
	objects[a] = ndimage.RegionOf(objects[a].Label, slices.Concat(objects[a].Runs, objects[b].Runs))
	return slices.Delete(objects, b, b+1)
}

// cut parts an object where the line runs right across it. No pixel is lost.
func cut(o ndimage.Region, seam Seam) []ndimage.Region {
	if !o.Bounds.Overlaps(image.Rectangle{seam.From, seam.To}.Canon().Inset(-1)) {
		return []ndimage.Region{o}
	}
	// Pixels on its two sides stay joined only beyond the line's ends.
	along := seam.To.Sub(seam.From)
	length := math.Hypot(float64(along.X), float64(along.Y))
	side := func(x, y int) int {
		p := image.Pt(x, y).Sub(seam.From)
		const slack = 2
		distance := float64(p.X*along.X+p.Y*along.Y) / length
		switch {
		case distance < -slack || distance > length+slack:
			return 0
		case p.X*along.Y-p.Y*along.X < 0:
			return -1
		}
		return 1
	}

	var runs []ndimage.Run
	for _, run := range o.Runs {
		for x := run.From; x < run.To; x++ {
			runs = append(runs, ndimage.Run{Y: run.Y, From: x, To: x + 1})
		}
	}
	pieces := ndimage.Join(runs, func(a, b int) bool { return side(runs[a].From, runs[a].Y)*side(runs[b].From, runs[b].Y) >= 0 })
	for k, piece := range pieces {
		pieces[k] = ndimage.RegionOf(o.Label, piece.Runs)
	}
	return pieces
}
