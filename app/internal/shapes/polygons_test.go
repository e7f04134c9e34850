package shapes

import (
	"image"
	"math/rand/v2"
	"testing"

	"scribblecut/internal/ndimage"
)

func TestFaithfulOutlinesFillBackToTheirPixels(t *testing.T) {
	const size = 24
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		density := 0.2 + 0.7*rng.Float64()
		region := ndimage.RegionOf(1, ndimage.RunsWhere(image.Rect(0, 0, size, size), func(int, int) bool { return rng.Float64() < density }))
		var runs []ndimage.Run
		for _, rings := range FaithfulOutlines(region) {
			runs = append(runs, Fill(Bridged(rings), image.Pt(size, size))...)
		}
		filled := ndimage.RegionOf(1, runs)
		differing := filled.Minus(region).Area + region.Minus(filled).Area
		if differing > region.Area/100 {
			t.Fatalf("trial %d: %d of %d pixels differ", trial, differing, region.Area)
		}
	}
}
