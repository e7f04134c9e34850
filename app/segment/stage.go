package segment

import (
	"context"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/parallel"
	"scribblecut/solver"
)

// A Stage solves one job after another, each from where the last one ended.
// The zero value works at the image's full size.
type Stage struct {
	Preview bool // work at the small size that the costs were estimated at

	Job     *Job
	Problem solver.Problem
	Solver  *solver.Solver
}

// SameProblem reports whether two jobs have the same energy.
func (j *Job) SameProblem(other *Job) bool {
	return j.maps == other.maps && j.Params.Alpha == other.Params.Alpha
}

// Holds reports whether the stage's Problem is already that of the job.
func (s *Stage) Holds(job *Job) bool { return s.Job != nil && s.Job.SameProblem(job) }

// render brings Problem up to date, and reports whether it changed.
func (s *Stage) render(job *Job) (changed bool) {
	changed = !s.Holds(job)
	s.Job = job
	switch {
	case changed && s.Preview:
		job.maps.Preview(&s.Problem, job.Params.Alpha)
	case changed:
		job.maps.Fill(&s.Problem, job.Params.Alpha)
	}
	return changed
}

// Load hands a job to the solver.
func (s *Stage) Load(job *Job) (err error) {
	changed := s.render(job)
	if s.Solver == nil {
		s.Solver, err = solver.New(s.Problem, job.Params)
	} else if err = s.Solver.SetParams(job.Params); err == nil && changed {
		err = s.Solver.SetProblem(s.Problem)
	}
	if err != nil {
		*s = Stage{Preview: s.Preview}
	}
	return err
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

// A Result is a full-size segmentation of a document.
type Result struct {
	document.State
	IDs    []uint8   // the labels that took part
	Map    []uint8   // each pixel's label ID
	Field  []float32 // one plane of u for each of IDs; only if asked for
	Report solver.Report
}

// Result returns the current segmentation of a full-size stage.
func (s *Stage) Result(report solver.Report, withField bool) *Result {
	r := &Result{State: s.Job.State, IDs: s.Job.IDs, Map: s.Labels(), Report: report}
	// The pins decide these pixels at the optimum; this covers a run stopped early.
	for _, run := range s.Job.marks.Runs {
		for x := run.From; x < run.To; x++ {
			r.Map[run.Y*s.Problem.Width+x] = r.IDs[run.Label]
		}
	}
	if withField {
		r.Field = s.Solver.Field(nil)
	}
	return r
}

// IsObject reports whether a label belongs in a mask or cut-out: all but the
// background do, or only the first where no background takes part.
func IsObject(id uint8, ids []uint8) bool {
	for _, other := range ids {
		if other == document.Background {
			return id != document.Background
		}
	}
	return len(ids) > 0 && id == ids[0]
}

// An Outcome is a finished run from a cold start. Its Problem keeps only the size.
type Outcome struct {
	Stage
	Report       solver.Report
	Costs, Solve time.Duration
}

// Run segments a state from a cold start.
func Run(ctx context.Context, state document.State, threads int) (*Outcome, error) {
	start := time.Now()
	job, err := (&Engine{Threads: threads}).Prepare(state)
	if err != nil {
		return nil, err
	}
	o := new(Outcome)
	o.render(job)
	o.Costs = time.Since(start)
	if err := o.Load(job); err != nil {
		return nil, err
	}
	// The solver has its own copy, and is about to allocate its coarse grids.
	o.Problem.Costs, o.Problem.Weights, job.maps = nil, nil, nil
	limits.Reclaim(o.Problem.Width * o.Problem.Height)
	o.Report = o.Solver.Run(ctx)
	o.Solve = time.Since(start) - o.Costs
	return o, ctx.Err()
}

// Problem returns a state's full-size problem, and the parameters that go with it.
func Problem(state document.State, threads int) (solver.Problem, solver.Params, error) {
	job, err := (&Engine{Threads: threads}).Prepare(state)
	if err != nil {
		return solver.Problem{}, solver.Params{}, err
	}
	var stage Stage
	stage.render(job)
	return stage.Problem, job.Params, nil
}
