package segment

import (
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
)

// Outside some part of an image, the costs often prove one label. The solver then holds only that part. With no flow
// outside it, its lower bound is the whole image's, and so is its energy once any boundary along its rim is added.

// leastCellsForPart is the size from which that is worth the trouble.
const leastCellsForPart = 400_000

// choosePart returns the part for a job, and the label outside it. It keeps the last one if that will do, and so the solver's state.
func (s *Stage) choosePart(job *Job) (part ndimage.Box, outside int) {
	const marginShare, leastMargin, largestShare, mostWaste = 0.02, 4, 0.8, 2
	whole := job.Grid()
	if s.Whole || job.Params.Plain || whole.Cells() < leastCellsForPart {
		return whole.Bounds(), -1
	}
	support, outside := job.maps.Support()
	needed := ndimage.Box(support)
	margin := (leastMargin + int(marginShare*float64(slices.Max(whole.Size[:])))) << s.widenings
	part = needed.Widened(margin).Intersect(whole.Bounds())
	closest := needed.Widened(margin / 2).Intersect(whole.Bounds())
	switch {
	case outside < 0 || needed.Empty() || float64(part.Cells()) > largestShare*float64(whole.Cells()):
		return whole.Bounds(), -1
	case outside == s.outside && closest.Intersect(s.part) == closest && s.part.Cells() <= mostWaste*part.Cells():
		return s.part, outside
	}
	return part, outside
}

// rimEnergy bounds the length of boundary between the part and what lies outside it, times α.
func (s *Stage) rimEnergy() (energy float64) {
	size := s.part.Size()
	for axis := range size {
		for side, isInner := range [2]bool{s.part.Low[axis] > 0, s.part.High[axis] < s.grid.Size[axis]} {
			face := ndimage.Box{High: size}
			face.Low[axis] = side * (size[axis] - 1)
			face.High[axis] = face.Low[axis] + 1
			for _, run := range ndimage.Block(face.Low, face.High, size[1]) {
				for x := run.From; isInner && x < run.To; x++ {
					energy += float64(1-s.Solver.Share(s.outside, x, run.Y)) / s.grid.Spacing[axis]
				}
			}
		}
	}
	if len(s.Job.IDs) > 2 {
		energy *= 2 // Potts counts each boundary twice
	}
	return s.Job.Params.Alpha * energy
}

// forWhole makes a report on the part one on the whole image. It also reports whether the rim alone keeps that from having converged.
func (s *Stage) forWhole(r solver.Report) (_ solver.Report, needsRoom bool) {
	if s.outside < 0 || r.Status == solver.Diverged || r.Energy == 0 {
		return r, false
	}
	rim := s.rimEnergy()
	r.Gap = (r.Gap*r.Energy + rim) / (r.Energy + rim)
	r.Energy += rim
	return r, r.Status == solver.Converged && r.Gap > s.Job.Params.Tol
}

// embedded returns planes of the part's cells as planes of the whole grid, with one value for each outside it.
func embedded[T any](s *Stage, planes []T, outside ...T) []T {
	if s.outside < 0 {
		return planes
	}
	width, cells := s.part.Size()[0], s.grid.Cells()
	whole := make([]T, len(outside)*cells)
	for k, value := range outside {
		plane, row := whole[k*cells:][:cells], slices.Repeat([]T{value}, s.grid.Width())
		parallel.Rows(s.grid.Rows(), s.Job.Params.Threads, func(from, to int) {
			for y := from; y < to; y++ {
				copy(plane[y*len(row):], row)
			}
		})
		for y := range s.part.Cells() / width {
			copy(plane[s.part.RowIn(s.grid, y)*len(row)+s.part.Low[0]:], planes[k*s.part.Cells()+y*width:][:width])
		}
	}
	return whole
}

// Field returns one plane of u for each label.
func (s *Stage) Field() []float32 {
	certain := make([]float32, len(s.Job.IDs))
	certain[max(s.outside, 0)] = 1
	return embedded(s, s.Solver.Field(nil), certain...)
}
