package cost

import (
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

// voxelWeights makes a boundary cheaper where a volume changes, for an area of it.
func voxelWeights(channels []ndimage.Source, area ndimage.Box, edges float64, threads int) []float32 {
	const usualFloor, edgeOverMean, sampledRows = 0.4, 3, 1000
	grid, width, read := channels[0].Grid, area.Size()[0], squaredGradients(channels)
	var total, count float64
	for row := 0; row < grid.Rows(); row += grid.Rows()/sampledRows | 1 {
		total += float64(vector.Sum(read(row)))
		count += float64(grid.Width())
	}

	floor, sharpness := float32(math.Pow(usualFloor, 2*edges)), float32(count/(edgeOverMean*total+1e-9))
	weights := plane.New(area.Cells())
	parallel.Rows(area.Cells()/width, threads, func(from, to int) {
		read := squaredGradients(channels)
		for row := from; row < to; row++ {
			line := weights[row*width:][:width]
			vector.Scale(line, read(area.RowIn(grid, row))[area.Low[0]:], sharpness, 0)
			vector.Squash(line, line)
			vector.Scale(line, line, floor-1, 1)
		}
	})
	return weights
}

// squaredGradients returns what gives a row of the squared forward differences, summed over the axes and channels. It serves one goroutine.
func squaredGradients(channels []ndimage.Source) func(row int) []float32 {
	grid := channels[0].Grid
	squares, here, step := make([]float32, grid.Width()), make([]float32, grid.Width()), make([]float32, grid.Width())
	add := func(next []float32, axis int) {
		scale := float32(1 / grid.Spacing[axis])
		vector.Mix(step[:len(next)], next, here, scale, -scale)
		vector.Mul(step[:len(next)], step, step)
		vector.Mix(squares[:len(next)], squares, step, 1, 1)
	}
	return func(row int) []float32 {
		clear(squares)
		at := grid.Place(row * grid.Width())
		for _, channel := range channels {
			channel.Row(row, here)
			add(here[1:], 0)
			for axis, rows := range [...]int{1: 1, 2: grid.Height()} {
				if axis > 0 && at[axis] < grid.Size[axis]-1 {
					channel.Row(row+rows, step)
					add(step, axis)
				}
			}
		}
		return squares
	}
}
