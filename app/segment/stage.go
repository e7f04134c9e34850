package segment

import (
	"context"

	"scribblecut/app/internal/limits"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// A Stage solves one job after another, each from where the last one ended.
// The zero value works at the image's full size.
type Stage struct {
	Preview bool // work at the small size that the costs were estimated at
	Whole   bool // hold every pixel, even where the costs prove its label

	Job     *Job
	Problem solver.Problem // on Part; a volume's slices lie one below the other in it
	Solver  *solver.Solver

	Iterations int // the solver's count after the last Step

	grid   ndimage.Grid
	unsent bool // the solver has an earlier Problem

	part      ndimage.Box
	outside   int // the label beyond the part, or −1 if that is the whole grid
	widenings int // how often a solve has reached the part's rim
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
func (s *Stage) Holds(job *Job) bool {
	return s.Job != nil && s.Job.SameProblem(job) && (s.outside < 0 || !s.Whole && !job.Params.Plain)
}

// Grid is that of the labels.
func (s *Stage) Grid() ndimage.Grid { return s.grid }

// Part is the cells of that grid that the Problem has.
func (s *Stage) Part() ndimage.Box { return s.part }

func (s *Stage) volume() solver.Volume {
	v := volumeOf(s.Problem, s.grid)
	v.Width, v.Height, v.Depth = s.part.Size()[0], s.part.Size()[1], min(v.Depth, s.part.Size()[2])
	return v
}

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
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	s.Job = job
	return nil
}

func (s *Stage) fill(ctx context.Context, job *Job) error {
	v := solver.Volume{Problem: s.Problem}
	if s.Preview {
		job.maps.FillVolume(ctx, &v, job.Params.Alpha, true)
		s.grid = ndimage.Spaced([3]int{v.Width, v.Height, max(v.Depth, 1)}, v.Spacing)
		s.part, s.outside = s.grid.Bounds(), -1
	} else {
		part, outside := s.choosePart(job)
		if part != s.part {
			s.Solver, s.Iterations = nil, 0 // its state is of other pixels
		}
		s.grid, s.part, s.outside, s.Problem.Labels = job.Grid(), part, outside, len(job.IDs)
		if err := limits.CheckProblem(s.volume(), s.grid.Cells(), job.Params); err != nil {
			return err
		}
		job.maps.FillPart(ctx, &v, job.Params.Alpha, cost.Part(part))
	}
	s.Problem = v.Problem
	s.Problem.Height = s.part.Cells() / v.Width
	return nil
}

// Load hands a job to the solver. If ctx ends first, the stage holds no job, but keeps the solver's state for the next.
func (s *Stage) Load(ctx context.Context, job *Job) (err error) {
	if err := s.render(ctx, job); err != nil {
		return err
	}
	volume := s.volume()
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
		*s = Stage{Preview: s.Preview, Whole: s.Whole}
	}
	return err
}

// Step does up to n iterations. If the object has reached the part's rim, it begins again on a wider part.
func (s *Stage) Step(ctx context.Context, n int) solver.Report {
	report, needsRoom := s.forWhole(s.Solver.Step(ctx, n))
	if needsRoom {
		wider := Stage{widenings: s.widenings + 2}
		if wider.Load(context.WithoutCancel(ctx), s.Job) == nil {
			*s = wider
			return s.Step(ctx, n)
		}
		report.Status = solver.Limit // there is no memory for more
	}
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
	return embedded(s, ids, s.Job.IDs[max(s.outside, 0)])
}
