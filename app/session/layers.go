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
	"scribblecut/solver"
)

func drawLayer(stage *segment.Stage, layer Layer) (picture *image.NRGBA, slices int) {
	const mostPixels = 2_000_000
	whole := stage.Grid()
	grid := whole.Shrunk(mostPixels)
	picture = image.NewNRGBA(image.Rect(0, 0, grid.Size[0], grid.Size[1]*grid.Size[2]))
	shade := shader(stage, layer)
	parallel.Rows(picture.Rect.Dy(), stage.Job.Params.Threads, func(from, to int) {
		for y := from; y < to; y++ {
			at := grid.Nearest(whole, grid.Place(y*grid.Size[0]))
			for x := range grid.Size[0] {
				picture.SetNRGBA(x, y, shade(x*whole.Size[0]/grid.Size[0], at[2]*whole.Size[1]+at[1]))
			}
		}
	})
	return picture, grid.Size[2]
}

// doubtsOf adds up, for each slice along each axis, how nearly the costs tie. It looks at a sample of the voxels.
func doubtsOf(stage *segment.Stage) (doubts [3][]float32) {
	const samples = 500_000
	grid, usual := ndimage.Grid{Size: stage.Part().Size()}, usualMargin(stage.Problem)
	for axis, size := range stage.Grid().Size {
		doubts[axis] = make([]float32, size)
	}
	step := grid.Cells()/samples | 1
	for step > 1 && (grid.Size[0]%step == 0 || grid.Size[1]%step == 0) {
		step += 2
	}
	for i := 0; i < grid.Cells(); i += step {
		_, margin := costMargin(stage.Problem, i)
		for axis, k := range grid.Place(i) {
			doubts[axis][stage.Part().Low[axis]+k] += max(1-2*margin/usual, 0)
		}
	}
	return doubts
}

func shader(stage *segment.Stage, layer Layer) func(x, y int) color.NRGBA {
	p, usual := stage.Problem, usualMargin(stage.Problem)
	var colours []document.Colour
	for _, id := range stage.Job.IDs {
		colours = append(colours, stage.Job.Labels.Get(id).Colour)
	}
	white := document.Colour{R: 255, G: 255, B: 255}
	dimmed := func(c document.Colour, level float32) color.NRGBA {
		return color.NRGBA{uint8(float32(c.R) * level), uint8(float32(c.G) * level), uint8(float32(c.B) * level), 255}
	}
	return func(x, y int) color.NRGBA {
		switch {
		case layer == EdgeWeights && p.Weights == nil:
			return dimmed(white, 1)
		case layer == EdgeWeights:
			return dimmed(white, min(p.Weights[y*p.Width+x], 1))
		case layer == SoftField && p.Labels == 2:
			return dimmed(white, stage.Solver.Share(0, x, y))
		case layer == SoftField:
			mixed := color.NRGBA{A: 255}
			for l, c := range colours {
				part := dimmed(c, stage.Solver.Share(l, x, y))
				mixed.R, mixed.G, mixed.B = mixed.R+part.R, mixed.G+part.G, mixed.B+part.B
			}
			return mixed
		}
		cheapest, margin := costMargin(p, y*p.Width+x)
		margin /= usual
		if layer == CostMap {
			return dimmed(colours[cheapest], margin/(margin+0.4))
		}
		return color.NRGBA{255, 40, 200, uint8(210 * max(1-4*margin, 0))}
	}
}

// costMargin returns a pixel's cheapest label, and by how much.
func costMargin(p solver.Problem, i int) (cheapest int, margin float32) {
	least, second := float32(math.MaxFloat32), float32(math.MaxFloat32)
	for l := range p.Labels {
		c := p.Costs[l*p.Width*p.Height+i]
		if c < least {
			cheapest, least, second = l, c, least
		} else if c < second {
			second = c
		}
	}
	return cheapest, second - least
}

// usualMargin is the median margin, leaving out the pins, which have the largest.
func usualMargin(p solver.Problem) float32 {
	var margins []float32
	for i := 0; i < p.Width*p.Height; i += p.Width*p.Height/2003 | 1 {
		_, margin := costMargin(p, i)
		margins = append(margins, margin)
	}
	slices.Sort(margins)
	return margins[slices.Index(margins, margins[len(margins)-1])/2] + 1e-9
}
