package segment

import (
	"image"
	"math"
	"slices"

	"scribblecut/app/internal/shapes"
	"scribblecut/internal/parallel"
	"scribblecut/internal/vector"
	"scribblecut/solver"
)

// costMaps fill a problem, at full size or at the small one, as cost.Maps do.
type costMaps interface {
	Fill(p *solver.Problem, alpha float64)
	Preview(p *solver.Problem, alpha float64)
}

// previewSize is that of package cost's previews.
func previewSize(size image.Point) image.Point {
	const pixels, longestSide = 120_000, 1875
	shrink := math.Sqrt(pixels / float64(size.X*size.Y))
	side := func(n int) int { return min(max(int(math.Round(shrink*float64(n))), 1), longestSide) }
	return image.Pt(side(size.X), side(size.Y))
}

// mixedMaps lie between those for this object and those for everything similar, with the weights of the first.
type mixedMaps struct {
	object, similar costMaps
	share           float32 // of the second
	threads         int
}

func (m *mixedMaps) Fill(p *solver.Problem, alpha float64) { m.mix(p, alpha, costMaps.Fill) }

func (m *mixedMaps) Preview(p *solver.Problem, alpha float64) { m.mix(p, alpha, costMaps.Preview) }

func (m *mixedMaps) mix(p *solver.Problem, alpha float64, fill func(costMaps, *solver.Problem, float64)) {
	var other solver.Problem
	fill(m.object, p, alpha)
	fill(m.similar, &other, alpha)

	// A classifier's costs are far larger, so they come in slowly. Both pin alike, so the pins stay.
	share := m.share * m.share * m.share
	vector.Mix(p.Costs, p.Costs, other.Costs, 1-share, share)
	subtractLeast(p, m.threads)
}

// subtractLeast removes what a pixel costs whatever its label, which would loosen the relative gap.
func subtractLeast(p *solver.Problem, threads int) {
	pixels := len(p.Costs) / p.Labels
	planes := slices.Collect(slices.Chunk(p.Costs, pixels))
	parallel.Rows(pixels/p.Width, threads, func(from, to int) {
		least := make([]float32, p.Width)
		for at := from * p.Width; at < to*p.Width; at += p.Width {
			copy(least, planes[0][at:])
			for _, costs := range planes[1:] {
				vector.Min(least, least, costs[at:])
			}
			for _, costs := range planes {
				vector.Mix(costs[at:][:p.Width], costs[at:], least, 1, -1)
			}
		}
	})
}

// pin makes the marks hold in a problem of any size, at a price above what a pixel can save in boundary.
func (j *Job) pin(p *solver.Problem, alpha float64) {
	price := float32(3.5 * alpha)
	if p.Labels > 2 {
		price *= 2
	}
	size, grid := j.Source.Size(), image.Pt(p.Width, p.Height)
	give := func(runs []shapes.Run, label int) {
		if size != grid {
			runs = shapes.Scaled(runs, size, grid)
		}
		for other, costs := range slices.Collect(slices.Chunk(p.Costs, len(p.Costs)/p.Labels)) {
			if other == label {
				shapes.Paint(costs, p.Width, runs, 0)
			} else {
				shapes.Paint(costs, p.Width, runs, price)
			}
		}
	}

	give(j.outsideBox(), j.marks.Background)
	byLabel := make([][]shapes.Run, p.Labels)
	for _, r := range j.marks.Runs {
		byLabel[r.Label] = append(byLabel[r.Label], shapes.Run{Y: r.Y, From: r.From, To: r.To})
	}
	if j.marks.Background >= 0 { // first, since a stroke may lie on what is transparent
		give(byLabel[j.marks.Background], j.marks.Background)
		byLabel[j.marks.Background] = nil
	}
	for label, runs := range byLabel {
		give(runs, label)
	}
}

func (j *Job) outsideBox() (runs []shapes.Run) {
	for y := 0; !j.Box.Empty() && y < j.Source.Height; y++ {
		if y < j.Box.Min.Y || y >= j.Box.Max.Y {
			runs = append(runs, shapes.Run{Y: y, To: j.Source.Width})
		} else {
			runs = append(runs, shapes.Run{Y: y, To: j.Box.Min.X}, shapes.Run{Y: y, From: j.Box.Max.X, To: j.Source.Width})
		}
	}
	return slices.DeleteFunc(runs, func(r shapes.Run) bool { return r.From >= r.To })
}
