package segment

import (
	"context"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
)

// A Stage solves one job after another, each from where the last one ended.
// The zero value works at the image's full size.
type Stage struct {
	Preview bool // work at the small size that the costs were estimated at

	Job     *Job
	Problem solver.Problem // a volume's slices lie one below the other in it
	Solver  *solver.Solver

	Iterations int // the solver's count after the last Step

	grid   ndimage.Grid
	unsent bool // the solver has an earlier Problem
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

// Grid is that of the Problem.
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
		v := solver.Volume{Problem: s.Problem}
		job.maps.FillVolume(ctx, &v, job.Params.Alpha, s.Preview)
		s.grid = ndimage.Spaced([3]int{v.Width, v.Height, max(v.Depth, 1)}, v.Spacing)
		s.Problem = v.Problem
		s.Problem.Height = s.grid.Rows()
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	s.Job = job
	return nil
}

// Load hands a job to the solver. If ctx ends first, the stage holds no job, but keeps the solver's state for the next.
func (s *Stage) Load(ctx context.Context, job *Job) (err error) {
	if err := s.render(ctx, job); err != nil {
		return err
	}
	volume := volumeOf(s.Problem, s.Grid())
	if s.Solver == nil {
		s.Solver, err = solver.NewVolume(volume, job.Params)
	} else {
		err = s.Solver.SetParams(job.Params)
		if err == nil && s.unsent {
			err = s.Solver.SetVolume(volume)
		}
	}
	s.unsent = false
	if err != nil {
		*s = Stage{Preview: s.Preview}
	}
	return err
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
	ids, width := s.Solver.Labels(nil, s.Job.Settings.Threshold), s.Problem.Width
	parallel.Rows(s.Problem.Height, s.Job.Params.Threads, func(from, to int) {
		band := ids[from*width : to*width]
		for i, k := range band {
			band[i] = s.Job.IDs[k]
		}
	})
	return ids
}
