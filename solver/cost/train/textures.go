package main

import (
	"math"
	"math/rand/v2"

	"slices"

	"scribblecut/internal/ndimage"
)

// makeUp paints what the benchmark sets lack: objects of any size that differ from
// the background in texture alone, or that lie between its dark and its bright parts.
func makeUp(rng *rand.Rand) *scene {
	const side = 256
	grid := ndimage.Flat(side, side)
	s := &scene{set: "made up", importance: 0.3, truth: make([]uint8, side*side)}
	shapes, level := grid.Noise(4+28*rng.Float64(), rng), 0.8*rng.Float32()
	for i, v := range shapes {
		s.truth[i] = background
		if v > level {
			s.truth[i] = object
		}
	}

	inside, outside := texture(grid, rng), texture(grid, rng)
	grain, values := 0.005+0.03*rng.Float32(), grid.Noise(0, rng)
	contrast := []float32{0, 0, 0.3, -0.3}[rng.IntN(4)] * (0.3 + rng.Float32())
	strengths := grid.Noise(20, rng) // some objects are fainter than the painted ones
	if rng.IntN(3) == 0 {
		contrast, grain = 0.3, 0.1*rng.Float32()*rng.Float32()
		clear(inside)
		clear(outside)
	} else if rng.IntN(6) == 0 {
		contrast, outside = 0, grid.Noise(12, rng)
		for i, v := range outside {
			outside[i] = float32(math.Copysign(0.3, float64(v)))
		}
	}
	if contrast != 0 && rng.IntN(3) == 0 {
		addOutshining(outside, grid, contrast, rng)
	}
	for i, label := range s.truth {
		values[i] = 0.5 + grain*values[i] + outside[i]
		if label == object {
			values[i] += contrast*(1+0.15*strengths[i]) + inside[i] - outside[i]
		}
	}
	grid.Blur(values, max(1.4*rng.Float64()-0.4, 0), 1)
	return s.paint(ndimage.Image{Grid: grid, Values: values}, rng)
}

// addOutshining gives a part of the background more of the objects' contrast than they have, as bone has beside an organ.
func addOutshining(outside []float32, grid ndimage.Grid, contrast float32, rng *rand.Rand) {
	level, strength := 0.4+rng.Float32(), contrast*(1.4+0.8*rng.Float32())
	for i, v := range grid.Noise(8+20*rng.Float64(), rng) {
		if v > level {
			outside[i] += strength
		}
	}
}

// varied returns a part of the scene at another magnification and gamma, without strokes.
func (s *scene) varied(rng *rand.Rand) *scene {
	const largestSide, zoomSpread, gammaSpread = 400, 0.15, 0.1
	zoom, gamma := math.Exp(zoomSpread*rng.NormFloat64()), math.Exp(gammaSpread*rng.NormFloat64())
	width, height := min(int(zoom*float64(s.Width()-2)), largestSide), min(int(zoom*float64(s.Height()-2)), largestSide)
	centre := rng.IntN(len(s.truth))
	for s.truth[centre] != object {
		centre = rng.IntN(len(s.truth))
	}
	along := func(k, count, middle, size int) float64 {
		span := float64(count) / zoom
		return min(max(float64(middle)-span/2, 0), float64(size-2)-span) + float64(k)/zoom
	}

	v := &scene{importance: s.importance, Grid: ndimage.Flat(width, height)}
	place := func(i int) (x, y float64) {
		return along(i%width, width, centre%s.Width(), s.Width()), along(i/width, height, centre/s.Width(), s.Height())
	}
	for i := range v.Cells() {
		x, y := place(i)
		v.truth = append(v.truth, s.truth[int(y+0.5)*s.Width()+int(x+0.5)])
	}
	for _, channel := range s.channels {
		from, to := channel.Resized(s.Grid, 1), ndimage.New(v.Grid)
		for i := range to.Values {
			to.Values[i] = float32(math.Pow(from.At(place(i)), gamma))
		}
		v.channels = append(v.channels, to.Source())
	}
	if !slices.Contains(v.truth, object) {
		return s.varied(rng)
	}
	return v
}

func texture(grid ndimage.Grid, rng *rand.Rand) []float32 {
	values, strength := grid.Noise(2.5*rng.Float64()*rng.Float64(), rng), 0.15*rng.Float32()
	striped, angle, frequency := rng.IntN(3) == 0, math.Pi*rng.Float64(), 0.4+1.5*rng.Float64()
	for i := range values {
		if striped {
			at := grid.Place(i)
			values[i] = float32(math.Sqrt2 * math.Sin(frequency*(float64(at[0])*math.Cos(angle)+float64(at[1])*math.Sin(angle))))
		}
		values[i] *= strength
	}
	return values
}
