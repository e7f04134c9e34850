package cost

import (
	"math"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
)

// voxelWeights makes a boundary cheaper where a volume changes.
func voxelWeights(channels []ndimage.Source, edges float64) *tiled.Weights {
	const usualFloor, edgeOverMean, sampledRows = 0.4, 3, 1000
	grid, read := channels[0].Grid, squaredGradients(channels)
	var total, count float64
	for row := 0; row < grid.Rows(); row += grid.Rows()/sampledRows | 1 {
		total += float64(vector.Sum(read(ndimage.Run{Y: row, To: grid.Width()})))
		count += float64(grid.Width())
	}

	floor, sharpness := float32(math.Pow(usualFloor, 2*edges)), float32(count/(edgeOverMean*total+1e-9))
	return &tiled.Weights{Reader: func() tiled.WeightReader {
		read := squaredGradients(channels)
		return func(run ndimage.Run) []float32 {
			line := read(run)
			vector.Scale(line, line, sharpness, 0)
			vector.Squash(line, line)
			vector.Scale(line, line, floor-1, 1)
			return line
		}
	}}
}

// squaredGradients returns what gives the squared forward differences along a run, summed over the axes and channels.
// It serves one goroutine.
func squaredGradients(channels []ndimage.Source) func(ndimage.Run) []float32 {
	grid := channels[0].Grid
	squares, step := make([]float32, grid.Width()), make([]float32, grid.Width())
	add := func(here, next []float32, axis int) {
		scale := float32(1 / grid.Spacing[axis])
		vector.Mix(step[:len(next)], next, here, scale, -scale)
		vector.Mul(step[:len(next)], step, step)
		vector.Mix(squares[:len(next)], squares, step, 1, 1)
	}
	var readers [][2]func(ndimage.Run) []float32 // for a row, and for those beside it
	for _, channel := range channels {
		readers = append(readers, [2]func(ndimage.Run) []float32{channel.RunReader(), channel.RunReader()})
	}
	return func(run ndimage.Run) []float32 {
		clear(squares[:run.To-run.From])
		at := grid.Place(run.Y * grid.Width())
		for _, read := range readers {
			here := read[0](ndimage.Run{Y: run.Y, From: run.From, To: min(run.To+1, grid.Width())})
			add(here, here[1:], 0)
			for axis, rows := range [...]int{1: 1, 2: grid.Height()} {
				if axis > 0 && at[axis] < grid.Size[axis]-1 {
					add(here, read[1](ndimage.Run{Y: run.Y + rows, From: run.From, To: run.To}), axis)
				}
			}
		}
		return squares[:run.To-run.From]
	}
}
