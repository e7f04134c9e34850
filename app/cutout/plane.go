package cutout

import (
	"image"
	"math"

	"scribblecut/internal/ndimage"
)

// coverOf returns how much of each pixel the object covers, from 0 to 1.
func coverOf(mask *image.Gray) ndimage.Image {
	cover := newPlane(mask.Rect.Dx(), mask.Rect.Dy())
	for i, level := range mask.Pix {
		cover.Values[i] = float32(level / white)
	}
	return cover
}

func newPlane(width, height int) ndimage.Image { return ndimage.New(ndimage.Flat(width, height)) }

// blur spreads each value over about this many pixels to either side.
func blur(p ndimage.Image, reach float64) {
	const deviationsInReach = 3
	if reach > 0 {
		radius := reach / deviationsInReach
		p.Blur(p.Values, math.Sqrt(radius*(radius+1)), 0) // the deviation of three box filters of that radius
	}
}

// grow moves the edge of a cover of zeros and ones outwards, or below 0 inwards.
func grow(p ndimage.Image, by float64, hard bool) {
	var seed float32 // the side that spreads
	if by > 0 {
		seed = 1
	}
	for i, distance := range p.DistanceTransform(func(i int) bool { return p.Values[i] != seed }, 0) {
		reached := min(max(math.Abs(by)+1-float64(distance), 0), 1)
		if hard {
			reached = math.Round(reached)
		}
		p.Values[i] = 1 - seed + (2*seed-1)*float32(reached)
	}
}
