package segment

import (
	"context"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/judge"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/spread"
	"scribblecut/internal/lattice"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// costMaps fill a problem, at full size or on the preview's grid. A volume's slices
// lie one below the other in it. If ctx ends, the costs are of no use.
type costMaps interface {
	fill(ctx context.Context, p *solver.Problem, alpha float64, preview bool)
}

// libraryMaps are those of package cost.
type libraryMaps struct{ *cost.Maps }

func fromLibrary(maps *cost.Maps, err error) (costMaps, error) { return libraryMaps{maps}, err }

func (m libraryMaps) fill(_ context.Context, p *solver.Problem, alpha float64, preview bool) {
	if preview {
		m.Preview(p, alpha)
	} else {
		m.Fill(p, alpha)
	}
}

// gridOf is the page's, or that of its preview. An image's preview has the size that package cost gives it.
func gridOf(state document.State, preview bool) lattice.Grid {
	const pixels, longestSide = 120_000, 1875
	grid := state.Grid()
	switch {
	case !preview:
		return grid
	case state.Source.IsVolume():
		return grid.Shrunk(spread.WorkingCells).Shrunk(spread.PreviewCells)
	}
	shrink := math.Sqrt(pixels / float64(grid.Cells()))
	side := func(n int) int { return min(max(int(math.Round(shrink*float64(n))), 1), longestSide) }
	return lattice.Flat(side(grid.Size[0]), side(grid.Size[1]))
}

// mixedMaps lie between those for this object and those for everything similar, with the weights of the first.
type mixedMaps struct {
	object, similar costMaps
	share           float32 // of the second
	threads         int
}

func (m *mixedMaps) fill(ctx context.Context, p *solver.Problem, alpha float64, preview bool) {
	var other solver.Problem
	m.object.fill(ctx, p, alpha, preview)
	m.similar.fill(ctx, &other, alpha, preview)

	// A classifier's costs are far larger, so they come in slowly. Both pin alike, so the pins stay.
	share := m.share * m.share * m.share
	vector.Mix(p.Costs, p.Costs, other.Costs, 1-share, share)
	subtractLeast(p, m.threads)
}

// marksOnly returns the job without its maps, for maps to keep.
func (j *Job) marksOnly() *Job { return &Job{State: j.State, IDs: j.IDs, marks: j.marks} }

// fillFromOdds makes a problem of each label's log-odds against the rest, which the background is.
func (j *Job) fillFromOdds(p *solver.Problem, grid lattice.Grid, alpha float64, threads int, believe func(odds []float32, label int)) {
	const oddsPrice, surest = 0.6, 5
	cells, labels, width := grid.Cells(), len(j.IDs), grid.Size[0]
	*p = solver.Problem{Width: width, Height: cells / width, Labels: labels, Costs: plane.Resize(p.Costs, labels*cells)}

	rest := j.marks.Background
	if rest < 0 && labels == 2 {
		rest = 1
	}
	price := float32(oddsPrice * math.Sqrt(float64(j.Source.Width)/float64(width)))
	for label, costs := range slices.Collect(slices.Chunk(p.Costs, cells)) {
		if label == rest {
			clear(costs)
			continue
		}
		believe(costs, label)
		parallel.Rows(p.Height, threads, func(from, to int) {
			for row := range slices.Chunk(costs[from*width:to*width], width) {
				vector.Combine(row, [][]float32{row}, []float32{1}, judge.Lean, -surest)
				vector.Combine(row, [][]float32{row}, []float32{-price}, 0, -surest*price)
			}
		})
	}
	subtractLeast(p, threads)
	j.pin(p, grid, alpha)
}

// addPrior adds so much to a label's odds where the prior, if any, is certain of it, and takes as much where it is certain of another.
func (j *Job) addPrior(odds []float32, grid lattice.Grid, label int, most float32) {
	prior := priorIn(j.State)
	if prior == nil {
		return
	}
	belief := probabilityOf(prior, j.IDs[label], len(j.IDs))
	depth := min(j.Source.Depth, belief.Height)
	own, line := lattice.Grid{Size: [3]int{belief.Width, belief.Height / depth, depth}}, make([]float32, belief.Width)
	for first := 0; first < len(odds); first += grid.Size[0] {
		at := grid.Nearest(own, grid.Place(first))
		belief.Row(at[2]*own.Size[1]+at[1], line)
		for x := range grid.Size[0] {
			odds[first+x] += most * (2*line[(2*x+1)*belief.Width/(2*grid.Size[0])] - 1)
		}
	}
}

// subtractLeast removes what a pixel costs whatever its label, which would loosen the relative gap.
func subtractLeast(p *solver.Problem, threads int) {
	parallel.Rows(p.Height, threads, func(from, to int) {
		rows, least := make([][]float32, p.Labels), make([]float32, p.Width)
		for y := from; y < to; y++ {
			for label := range rows {
				rows[label] = p.Costs[(label*p.Height+y)*p.Width:][:p.Width]
			}
			vector.SubtractLeast(rows, least)
		}
	})
}

// pinPrice is more than a pixel can save in boundary: (Σ 1/h + √Σ 1/h²)·α, and twice that under Potts.
func (j *Job) pinPrice(alpha float64) float32 {
	const inImage, inVolume = 3.5, 4.8
	price := inImage * alpha
	if j.Source.IsVolume() {
		price = inVolume * alpha
	}
	if len(j.IDs) > 2 {
		price *= 2
	}
	return float32(price)
}

// markedRuns lists each label's strokes. What is outside the box is the background's.
func (j *Job) markedRuns() [][]shapes.Run {
	byLabel := make([][]shapes.Run, len(j.IDs))
	if !j.Box.Empty() {
		byLabel[j.marks.Background] = outsideBox(j.State)
	}
	for _, r := range j.marks.Runs {
		byLabel[r.Label] = append(byLabel[r.Label], shapes.Run{Y: r.Y, From: r.From, To: r.To})
	}
	return byLabel
}

// pin makes the marks hold.
func (j *Job) pin(p *solver.Problem, grid lattice.Grid, alpha float64) {
	give := func(runs []shapes.Run, label int) {
		runs = shapes.Regridded(runs, j.Grid(), grid)
		for other, costs := range slices.Collect(slices.Chunk(p.Costs, grid.Cells())) {
			if other == label {
				shapes.Paint(costs, p.Width, runs, 0)
			} else {
				shapes.Paint(costs, p.Width, runs, j.pinPrice(alpha))
			}
		}
	}
	byLabel := j.markedRuns()
	if j.marks.Background >= 0 { // first, since a stroke may lie outside the box, or on what is transparent
		give(byLabel[j.marks.Background], j.marks.Background)
		byLabel[j.marks.Background] = nil
	}
	for label, runs := range byLabel {
		give(runs, label)
	}
}

func outsideBox(state document.State) (runs []shapes.Run) {
	size := state.Source.VolumeSize()
	low, high := state.BoxCorners()
	for row := range size[1] * size[2] {
		y, z := row%size[1], row/size[1]
		if y < low[1] || y >= high[1] || z < low[2] || z >= high[2] {
			runs = append(runs, shapes.Run{Y: row, To: size[0]})
		} else {
			runs = append(runs, shapes.Run{Y: row, To: low[0]}, shapes.Run{Y: row, From: high[0], To: size[0]})
		}
	}
	return slices.DeleteFunc(runs, func(r shapes.Run) bool { return r.From >= r.To })
}
