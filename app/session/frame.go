package session

import (
	"bytes"
	"image"
	"image/color"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
)

// A Layer is a picture of the solver's data that a frame can carry.
type Layer int

// The layers.
const (
	NoLayer Layer = iota
	SoftField
	CostMap
	EdgeWeights
	Doubt // where the costs barely decide, so that a stroke helps most
)

// A Frame is the result at one moment. It is never changed.
type Frame struct {
	document.State
	Err error // if set, there is no result

	Width, Height int     // of Map
	Preview       bool    // Map is smaller than the image, and Report is about that
	Map           []uint8 // each pixel's label ID
	IDs           []uint8
	Areas         [256]int // by label ID, in image pixels

	Layer   Layer
	Picture *image.NRGBA // the layer, to be stretched over the image

	Report  solver.Report
	History []Sample
}

func newFrame(stage *segment.Stage, report solver.Report, layer Layer, history []Sample) *Frame {
	f := &Frame{
		State: stage.Job.State, Width: stage.Problem.Width, Height: stage.Problem.Height, Preview: stage.Preview,
		Map: stage.Labels(), IDs: stage.Job.IDs, Layer: layer, Report: report, History: history,
	}
	for _, id := range f.IDs {
		f.Areas[id] = int(float64(bytes.Count(f.Map, []byte{id}))/float64(len(f.Map))*float64(f.Source.Width*f.Source.Height) + 0.5)
	}
	if layer != NoLayer {
		f.Picture = drawLayer(stage, layer)
	}
	return f
}

func drawLayer(stage *segment.Stage, layer Layer) *image.NRGBA {
	const mostPixels = 2_000_000
	p := stage.Problem
	step := int(math.Ceil(math.Sqrt(float64(p.Width*p.Height) / mostPixels)))
	picture, shade := image.NewNRGBA(image.Rect(0, 0, max(p.Width/step, 1), max(p.Height/step, 1))), shader(stage, layer)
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
		if margin /= usual; layer == CostMap {
			return dimmed(colours[cheapest], margin/(margin+0.4))
		}
		return color.NRGBA{255, 40, 200, uint8(210 * max(1-4*margin, 0))}
	}
}

// costMargin returns a pixel's cheapest label, and by how much.
func costMargin(p solver.Problem, i int) (cheapest int, margin float32) {
	least, second := float32(math.MaxFloat32), float32(math.MaxFloat32)
	for l := range p.Labels {
		if c := p.Costs[l*p.Width*p.Height+i]; c < least {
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
