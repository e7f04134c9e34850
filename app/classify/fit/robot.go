package main

import (
	"math"
	"math/rand/v2"

	"scribblecut/internal/lattice"
)

// draw paints a few strokes as people do: well within objects, and in the background both near them and anywhere.
func (s *scene) draw(rng *rand.Rand) []uint8 {
	const nearby = 7
	grid, strokes := lattice.Flat(s.Width, s.Height), make([]uint8, len(s.truth))
	for _, label := range []uint8{object, background} {
		depths := grid.Depths(func(i int) bool { return s.truth[i] == label })
		for k := range 2 + rng.IntN(5) {
			clearance, farthest := 2.5+2.5*rng.Float32(), float32(lattice.Far)
			if label == background && k%3 < 2 {
				farthest = nearby
			}
			start := rng.IntN(len(depths))
			for tries := 0; depths[start] < clearance || depths[start] > farthest; tries++ {
				start = rng.IntN(len(depths))
				if tries%10_000 == 9_999 {
					clearance *= 0.8
				}
			}
			for _, i := range wander(grid, start, rng, func(i int) bool { return depths[i] >= clearance && depths[i] <= farthest }) {
				if s.truth[i] == label {
					strokes[i] = label
				}
			}
		}
	}
	return strokes
}

// wander returns the pixels of a stroke three wide, which turns where it may not go on.
func wander(grid lattice.Grid, start int, rng *rand.Rand, allowed func(i int) bool) (pixels []int) {
	x, y, heading := float64(grid.Place(start)[0]), float64(grid.Place(start)[1]), 2*math.Pi*rng.Float64()
	for range 20 + rng.IntN(100) {
		for k := range 9 {
			at := [3]int{int(x) + k%3 - 1, int(y) + k/3 - 1, 0}
			if grid.Holds(at) {
				pixels = append(pixels, grid.Index(at))
			}
		}
		heading += 0.2 * rng.NormFloat64()
		next := [3]int{int(x + math.Cos(heading)), int(y + math.Sin(heading)), 0}
		if grid.Holds(next) && allowed(grid.Index(next)) {
			x, y = x+math.Cos(heading), y+math.Sin(heading)
		} else {
			heading += 0.8
		}
	}
	return pixels
}
