package segment

import (
	"bytes"
	"context"
	"image"
	"slices"

	"scribblecut/app/internal/limits"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/solver"
)

// A Stage solves one job after another, each from where the last one ended.
// The zero value works at the image's full size.
type Stage struct {
	Preview bool // work at the small size that the costs were estimated at

	Job     *Job
	Problem *tiled.Problem
	Solver  *solver.Solver

	Iterations int // the solver's count after the last Step

	grid   ndimage.Grid
	arrays solver.Volume // the memory of a Problem that is not made on demand
	unsent bool          // the solver has an earlier Problem
}

// WithPlain returns the job with the paper's exact iteration turned on or off.
func (j *Job) WithPlain(plain bool) *Job {
	changed := *j
	changed.Params.Plain = plain
	return &changed
}

// SameProblem reports whether two jobs have the same energy.
func (j *Job) SameProblem(other *Job) bool {
	return j.maps == other.maps && j.Params.Alpha == other.Params.Alpha
}

// Holds reports whether the stage's Problem is already that of the job.
func (s *Stage) Holds(job *Job) bool { return s.Job != nil && s.Job.SameProblem(job) }

// Grid is that of the labels.
func (s *Stage) Grid() ndimage.Grid { return s.grid }

// volumeOf gives a problem on a grid its true shape.
func volumeOf(p solver.Problem, grid ndimage.Grid) solver.Volume {
	p.Width, p.Height = grid.Width(), grid.Height()
	if grid.Size[2] == 1 {
		return solver.Volume{Problem: p}
	}
	return solver.Volume{Problem: p, Depth: grid.Size[2], Spacing: grid.Spacing}
}

// render brings Problem up to date, unless ctx ends first.
func (s *Stage) render(ctx context.Context, job *Job) error {
	if !s.Holds(job) {
		s.Job = nil
		s.unsent = true
		if err := s.fill(ctx, job); err != nil {
			return err
		}
	}
	s.Job = job
	return nil
}

func (s *Stage) fill(ctx context.Context, job *Job) (err error) {
	if !s.Preview {
		s.grid, s.Problem = job.Grid(), job.maps.Tiled(job.Params.Alpha)
		if s.Problem != nil {
			s.arrays = solver.Volume{}
			return ctx.Err()
		}
		if err := job.checkWhole(); err != nil {
			return err
		}
	}
	v := &s.arrays
	job.maps.FillVolume(ctx, v, job.Params.Alpha, s.Preview)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	s.grid = ndimage.Spaced([3]int{v.Width, v.Height, max(v.Depth, 1)}, v.Spacing)
	s.Problem, err = v.Tiled(job.Params.Threads)
	return err
}

// checkWhole returns an error unless there is memory to hold every pixel of the job.
func (j *Job) checkWhole() error {
	return limits.CheckProblem(volumeOf(solver.Problem{Labels: len(j.IDs)}, j.Grid()), j.Params)
}

// Load hands a job to the solver. If ctx ends first, the stage holds no job, but keeps the solver's state for the next.
func (s *Stage) Load(ctx context.Context, job *Job) error {
	if job.Params.Plain && !s.Preview {
		if err := job.checkWhole(); err != nil {
			return err
		}
	}
	if err := s.render(ctx, job); err != nil {
		return err
	}
	err := s.send(ctx, job)
	switch {
	case err == nil:
		s.unsent = false
	case ctx.Err() != nil:
		s.Job = nil
	default:
		*s = Stage{Preview: s.Preview}
	}
	return err
}

func (s *Stage) send(ctx context.Context, job *Job) (err error) {
	if s.Solver == nil {
		grid := s.grid
		checkMemory := func(bytes int64) error { return limits.CheckSolve(grid.Size, bytes) }
		s.Solver, err = solver.NewTiled(ctx, s.Problem, job.Params, checkMemory)
		return err
	}
	err = s.Solver.SetParams(job.Params)
	if err == nil && s.unsent {
		err = s.Solver.SetTiled(ctx, s.Problem)
	}
	return err
}

// Focus has a loaded stage settle a part of a large image before the rest.
func (s *Stage) Focus(seen image.Rectangle) {
	const leastPixels = 2_000_000 // fewer settle at once anyway
	if s.grid.Size[2] == 1 && s.grid.Cells() >= leastPixels {
		s.Solver.Focus(ndimage.Box{Low: [3]int{seen.Min.X, seen.Min.Y, 0}, High: [3]int{seen.Max.X, seen.Max.Y, 1}})
	}
}

// Step does up to n iterations.
func (s *Stage) Step(ctx context.Context, n int) solver.Report {
	report := s.Solver.Step(ctx, n)
	s.Iterations = report.Iterations
	return report
}

// Restart forgets the iteration's state, if there is any.
func (s *Stage) Restart() {
	s.Iterations = 0
	if s.Solver != nil {
		s.Solver.Restart()
	}
}

// Labels returns each pixel's label ID for the solver's current field.
func (s *Stage) Labels() []uint8 {
	limits.MakeRoom(s.grid.Cells())
	ids := s.Solver.Labels(plane.ReserveBytes(s.grid.Cells()), s.Job.Settings.Threshold)
	parallel.Rows(len(ids), s.Job.Params.Threads, func(from, to int) { renumber(ids[from:to], s.Job.IDs) })
	return ids
}

// renumber replaces each label by its ID. Nearly all lie in long runs, so a block of one label is done at once.
func renumber(labels, ids []uint8) {
	const block = 256
	alike := make([][]uint8, len(ids))
	for label, id := range ids {
		alike[label] = bytes.Repeat([]byte{id}, block)
	}
	for some := range slices.Chunk(labels, block) {
		if bytes.Equal(some[1:], some[:len(some)-1]) {
			copy(some, alike[some[0]])
			continue
		}
		for k, label := range some {
			some[k] = ids[label]
		}
	}
}
