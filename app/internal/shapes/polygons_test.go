package shapes

import (
	"image"
	"math/rand/v2"
	"testing"
)

func TestFaithfulOutlinesFillBackToTheirPixels(t *testing.T) {
	const size = 24
	rng := rand.New(rand.NewPCG(1, 1))
	for trial := range 200 {
		density := 0.2 + 0.7*rng.Float64()
		region := RegionOf(1, RunsWhere(image.Rect(0, 0, size, size), func(int, int) bool { return rng.Float64() < density }))
		var runs []Run
		for _, rings := range region.FaithfulOutlines() {
			runs = append(runs, Fill(Bridged(rings), image.Pt(size, size))...)
		}
		filled := RegionOf(1, runs)
		differing := filled.Minus(region).Area + region.Minus(filled).Area
		if differing > region.Area/100 {
			t.Fatalf("trial %d: %d of %d pixels differ", trial, differing, region.Area)
		}
	}
}
