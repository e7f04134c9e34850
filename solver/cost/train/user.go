package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
)

// A simulated user paints first strokes, and then corrects the result.

const (
	corrections = 5
	dabRadius   = 8 // image pixels
)

// withDab returns the strokes with a dab of the true label at the point deepest inside an error.
func withDab(grid ndimage.Grid, truth, labels, strokes []uint8, radius float64) []uint8 {
	depth := make([]float32, len(truth))
	for label := uint8(1); label <= slices.Max(truth); label++ {
		wrong := func(i int) bool { return truth[i] == label && labels[i] != label && strokes[i] != label }
		vector.Max(depth, depth, grid.DistanceTransform(wrong, 1))
	}
	deepest := slices.Index(depth, slices.Max(depth))
	radius = min(radius, float64(depth[deepest]))

	strokes = slices.Clone(strokes)
	width, reach := grid.Width(), int(radius+1)*grid.Width()
	for i := max(deepest-reach, 0); i < min(deepest+reach, len(strokes)); i++ {
		if math.Hypot(float64(i%width-deepest%width), float64(i/width-deepest/width)) < radius {
			strokes[i] = truth[deepest]
		}
	}
	return strokes
}

// drawStrokes paints a few strokes as people do: well within objects, and in the background both near them and anywhere.
func drawStrokes(grid ndimage.Grid, truth []uint8, rng *rand.Rand) []uint8 {
	const nearby = 7
	strokes := make([]uint8, len(truth))
	for _, label := range []uint8{object, background} {
		depths := grid.DistanceTransform(func(i int) bool { return truth[i] == label }, 1)
		for k := range 2 + rng.IntN(5) {
			clearance, farthest := 2.5+2.5*rng.Float32(), float32(ndimage.Far)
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
				if truth[i] == label {
					strokes[i] = label
				}
			}
		}
	}
	return strokes
}

// wander returns the pixels of a stroke three wide, which turns where it may not go on.
func wander(grid ndimage.Grid, start int, rng *rand.Rand, allowed func(i int) bool) (pixels []int) {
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
