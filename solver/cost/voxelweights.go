package cost

import (
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

func edgeWeightsOf(channels []ndimage.Source, edges float64, threads int) []float32 {
	v := channels[0].Grid
	const usualFloor, edgeOverMean = 0.4, 3
	width, rows, area := v.Size[0], v.Size[1]*v.Size[2], v.Size[0]*v.Size[1]
	values, squares := plane.New(v.Cells()), plane.New(v.Cells())
	eachRow := func(do func(row int, scratch []float32)) {
		parallel.Rows(rows, threads, func(from, to int) {
			scratch := make([]float32, width)
			for row := from; row < to; row++ {
				do(row, scratch)
			}
		})
	}
	for _, channel := range channels {
		eachRow(func(row int, _ []float32) { channel.Row(row, values[row*width:][:width]) })
		eachRow(func(row int, step []float32) {
			at := v.Place(row * width)
			for axis, stride := range [3]int{1, width, area} {
				n := width
				if axis == 0 {
					n--
				} else if at[axis] == v.Size[axis]-1 {
					continue
				}
				here, scale := values[row*width:], float32(1/v.Spacing[axis])
				vector.Mix(step[:n], here[stride:], here, scale, -scale)
				vector.Mul(step[:n], step, step)
				vector.Mix(squares[row*width:][:n], squares[row*width:], step, 1, 1)
			}
		})
	}
	plane.Release(values)

	var total float64
	for row := range slices.Chunk(squares, width) {
		total += float64(vector.Sum(row))
	}
	floor, sharpness := float32(math.Pow(usualFloor, 2*edges)), float32(float64(len(squares))/(edgeOverMean*total+1e-9))
	eachRow(func(row int, _ []float32) {
		line := squares[row*width:][:width]
		vector.Scale(line, line, sharpness, 0)
		vector.Squash(line, line)
		vector.Scale(line, line, floor-1, 1)
	})
	return squares
}
