package session

import (
	"image"
	"image/color"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
)

func drawLayer(stage *segment.Stage, layer Layer) *image.NRGBA {
	const mostPixels = 2_000_000
	p := stage.Problem
	step := int(math.Ceil(math.Sqrt(float64(p.Width*p.Height) / mostPixels)))
	picture := image.NewNRGBA(image.Rect(0, 0, max(p.Width/step, 1), max(p.Height/step, 1)))
	shade := shader(stage, layer)
	parallel.Rows(picture.Rect.Dy(), stage.Job.Params.Threads, func(from, to int) {
		for y := from; y < to; y++ {
			for x := range picture.Rect.Dx() {
				picture.SetNRGBA(x, y, shade(x*p.Width/picture.Rect.Dx(), y*p.Height/picture.Rect.Dy()))
			}
		}
	})
	return picture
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
