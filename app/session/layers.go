package session

import (
	"image"
	"image/color"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
)

func drawLayer(stage *segment.Stage, layer Layer) (picture *image.NRGBA, slices int) {
	const mostPixels = 2_000_000
	whole := stage.Grid()
	grid := whole.Shrunk(mostPixels)
	picture = image.NewNRGBA(image.Rect(0, 0, grid.Size[0], grid.Size[1]*grid.Size[2]))
	usual := usualMargin(stage)
	parallel.Rows(picture.Rect.Dy(), stage.Job.Params.Threads, func(from, to int) {
		shadeRow := shader(stage, layer, usual)
		for y := from; y < to; y++ {
			at := grid.Nearest(whole, grid.Place(y*grid.Size[0]))
			shade := shadeRow(ndimage.Run{Y: at[2]*whole.Size[1] + at[1], To: whole.Width()})
			for x := range grid.Size[0] {
				picture.SetNRGBA(x, y, shade(x*whole.Size[0]/grid.Size[0]))
			}
		}
	})
	return picture, grid.Size[2]
}

// doubtsOf adds up, for each slice along each axis, how nearly the costs tie. It looks at a sample of the voxels.
func doubtsOf(stage *segment.Stage) (doubts [3][]float32) {
	const samples = 500_000
	grid, usual, costs := stage.Grid(), usualMargin(stage), stage.Problem.Costs.Reader()
	for axis, size := range grid.Size {
		doubts[axis] = make([]float32, size)
	}
	step := grid.Cells()/samples | 1
	for step > 1 && grid.Height()%step == 0 {
		step += 2
	}
	for y := 0; y < grid.Rows(); y += step {
		rows := costs.Read(ndimage.Run{Y: y, To: grid.Width()})
		for x := range grid.Width() {
			_, margin := costMargin(rows, x)
			for axis, k := range [3]int{x, y % grid.Height(), y / grid.Height()} {
				doubts[axis][k] += max(1-2*margin/usual, 0)
			}
		}
	}
	return doubts
}

// shader returns what shades the pixels of one row after another. It serves one goroutine.
func shader(stage *segment.Stage, layer Layer, usual float32) func(row ndimage.Run) func(x int) color.NRGBA {
	costs, weights := stage.Problem.Costs.Reader(), stage.Problem.WeightReader()
	var colours []document.Colour
	for _, id := range stage.Job.IDs {
		colours = append(colours, stage.Job.Labels.Get(id).Colour)
	}
	white := document.Colour{R: 255, G: 255, B: 255}
	dimmed := func(c document.Colour, level float32) color.NRGBA {
		return color.NRGBA{uint8(float32(c.R) * level), uint8(float32(c.G) * level), uint8(float32(c.B) * level), 255}
	}
	field := func(x, y int) color.NRGBA {
		if len(colours) == 2 {
			return dimmed(white, stage.Solver.Share(0, x, y))
		}
		mixed := color.NRGBA{A: 255}
		for l, c := range colours {
			part := dimmed(c, stage.Solver.Share(l, x, y))
			mixed.R, mixed.G, mixed.B = mixed.R+part.R, mixed.G+part.G, mixed.B+part.B
		}
		return mixed
	}
	return func(row ndimage.Run) func(x int) color.NRGBA {
		if layer == SoftField {
			return func(x int) color.NRGBA { return field(x, row.Y) }
		}
		if layer == EdgeWeights {
			values := weights(row)
			return func(x int) color.NRGBA { return dimmed(white, min(values[x], 1)) }
		}
		rows := costs.Read(row)
		return func(x int) color.NRGBA {
			cheapest, margin := costMargin(rows, x)
			margin /= usual
			if layer == CostMap {
				return dimmed(colours[cheapest], margin/(margin+0.4))
			}
			return color.NRGBA{255, 40, 200, uint8(210 * max(1-4*margin, 0))}
		}
	}
}

// costMargin returns a pixel's cheapest label, and by how much.
func costMargin(rows [][]float32, x int) (cheapest int, margin float32) {
	least, second := float32(math.MaxFloat32), float32(math.MaxFloat32)
	for l, row := range rows {
		c := row[x]
		if c < least {
			cheapest, least, second = l, c, least
		} else if c < second {
			second = c
		}
	}
	return cheapest, second - least
}

// usualMargin is the median margin, leaving out the pins, which have the largest.
func usualMargin(stage *segment.Stage) float32 {
	var margins []float32
	grid, costs := stage.Grid(), stage.Problem.Costs.Reader()
	for i := 0; i < grid.Cells(); i += grid.Cells()/2003 | 1 {
		_, margin := costMargin(costs.Read(ndimage.Run{Y: i / grid.Width(), From: i % grid.Width(), To: i%grid.Width() + 1}), 0)
		margins = append(margins, margin)
	}
	slices.Sort(margins)
	return margins[slices.Index(margins, margins[len(margins)-1])/2] + 1e-9
}
