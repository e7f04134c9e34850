package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/vector"
	"scribblecut/solver/cost/internal/spread"
)

// makeVolume has blobs or winding tubes of one brightness, of which one is wanted, in a background that may have several.
func makeVolume(rng *rand.Rand) *volumeCase {
	const leastSize = 250
	side := []int{40, 44, 64}[rng.IntN(3)]
	grid := ndimage.Grid{Size: [3]int{side, side, side}, Spacing: [3]float64{1, 1, 1}}
	if rng.IntN(4) == 0 {
		grid.Spacing[2] = 1.5 + 2*rng.Float64()
	}
	size := 2.5 + float64(side)/6*rng.Float64()
	field, other, level := grid.Noise(size, rng), grid.Noise(size, rng), 0.5+1.1*rng.Float32()
	if rng.IntN(3) == 0 {
		makeRound(field, grid, level, rng)
	}
	tubes := rng.IntN(6) == 0
	labels := make([]uint8, grid.Cells())
	for i, v := range field {
		if !tubes && v > level || tubes && math.Hypot(float64(v), float64(other[i])) < 2/size {
			labels[i] = 1
		}
	}
	regions := slices.DeleteFunc((ndimage.Map{Grid: grid, Labels: labels}).Components(), func(r ndimage.Region) bool { return r.Label == 0 || r.Area < leastSize })
	if len(regions) == 0 {
		return makeVolume(rng)
	}

	s := &volumeCase{set: "made up, Dice without the solver", truth: make([]bool, len(labels)), importance: 0.5}
	ndimage.Paint(s.truth, side, regions[rng.IntN(len(regions))].Runs, true)
	tissues, shading, grain := grid.Noise(5, rng), grid.Noise(10, rng), grid.Noise(0, rng)
	outside := [2]float32{-0.1 - 0.3*rng.Float32(), []float32{-0.25, 0.3}[rng.IntN(2)] * (0.4 + rng.Float32())}
	if rng.IntN(3) == 0 {
		outside[1] = outside[0]
	}
	values, noise := make([]float32, len(labels)), 0.1*rng.Float32()*rng.Float32()+0.002
	for i, label := range labels {
		values[i] = 0.5 + noise*shading[i]/2
		if label == 0 && tissues[i] > 0.3 {
			values[i] += outside[1]
		} else if label == 0 {
			values[i] += outside[0]
		}
	}
	grid.Blur(values, 0.7*rng.Float64(), 1)
	vector.Mix(values, values, grain, 1, noise)
	s.level = spread.Shrink([]ndimage.Source{ndimage.Image{Grid: grid, Values: values}.Source()}, grid.Cells(), 1)
	s.seed = s.draw(rng)
	return s
}

// makeRound has a field exceed a level in one large and bumpy ellipsoid.
func makeRound(field []float32, grid ndimage.Grid, level float32, rng *rand.Rand) {
	bumps, side := 0.2*rng.Float32(), float64(grid.Size[0])
	var radii [3]float64
	for axis := range radii {
		radii[axis] = side * (0.15 + 0.25*rng.Float64())
	}
	for i := range field {
		var square float64
		for axis, at := range grid.Place(i) {
			square += math.Pow((float64(at)-side/2)/radii[axis], 2)
		}
		field[i] = level + 1 - float32(square) + bumps*field[i]
	}
}

// draw paints on a few slices: a line within the object, and a ring round it or a line somewhere beside it.
func (s *volumeCase) draw(rng *rand.Rand) []uint8 {
	grid, seed := s.level.Grid, make([]uint8, len(s.truth))
	within, beside := grid.DistanceTransform(func(i int) bool { return s.truth[i] }, 1), grid.DistanceTransform(func(i int) bool { return !s.truth[i] }, 1)
	deep, rings := min(slices.Max(within)/2, 2.5), rng.IntN(3) > 0
	strokes, length := 1+rng.IntN(5), 10
	if s.importance < 1 && rng.IntN(2) == 0 { // what is plain to see gets a mere dab
		strokes, length, rings = 1, 2+rng.IntN(8), false
	}
	for range strokes {
		anchor := rng.IntN(len(seed))
		for within[anchor] < deep {
			anchor = rng.IntN(len(seed))
		}
		axis, at, gap := rng.IntN(3), grid.Place(anchor), 2+3*rng.Float32()
		along, across := (axis+1)%3, (axis+2)%3
		if rng.IntN(2) == 0 {
			along, across = across, along
		}
		elsewhere := rng.IntN(grid.Size[across])
		for i := range seed {
			p := grid.Place(i)
			switch {
			case p[axis] != at[axis]:
			case within[i] >= deep && p[across] == at[across] && max(p[along]-at[along], at[along]-p[along]) < length:
				seed[i] = spread.Own
			case rings && beside[i] >= gap && beside[i] < gap+1, !rings && beside[i] >= gap && p[across] == elsewhere:
				seed[i] = spread.Other
			}
		}
	}
	if !slices.Contains(seed, spread.Other) {
		return s.draw(rng)
	}
	return seed
}
