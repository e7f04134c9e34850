package segment

import (
	"context"
	"math"
	"time"

	"scribblecut/app/document"
	"scribblecut/solver"
)

// A Summary is the facts about a finished solve. It holds none of its planes.
type Summary struct {
	Width, Height, LabelCount int
	Depth                     int // 0 for an image
	Params                    solver.Params
	Kernel                    string
	Report                    solver.Report
	Costs, Solve              time.Duration
	Saved                     bool // the labels are those saved with the project, whatever was solved
}

// An Outcome is a finished run from a cold start.
type Outcome struct {
	Stage
	Summary

	state document.State
}

// Result returns the segmentation.
func (o *Outcome) Result(report solver.Report, withField bool) *Result {
	if o.Saved {
		return Saved(o.state, withField, o.Params.Threads)
	}
	if o.Solver == nil {
		return Unsolved(o.state, withField)
	}
	return o.Stage.Result(report, withField)
}

// withoutSolver is the outcome for a state that needs no solve.
func withoutSolver(state document.State, threads int) *Outcome {
	summary := Summary{Width: state.Source.Width, Height: state.Source.Height, Params: state.Settings.Params(), Saved: state.ResultStands()}
	summary.Params.Threads = threads
	summary.Report.Status = solver.Converged
	if summary.Saved && state.Result.Unconverged {
		summary.Report.Status = solver.Limit
	}
	return &Outcome{Summary: summary, state: state}
}

// Run segments a state from a cold start, unless its saved result stands.
func Run(ctx context.Context, state document.State, threads int) (*Outcome, error) {
	if state.ResultStands() {
		return withoutSolver(state, threads), nil
	}
	start := time.Now()
	job, err := (&Engine{Threads: threads}).Prepare(ctx, state)
	if IsUnsolved(state, err) {
		return withoutSolver(state, threads), nil
	}
	if err != nil {
		return nil, err
	}
	o := new(Outcome)
	if err := o.render(ctx, job); err != nil {
		return nil, err
	}
	shape := o.Problem.Shape
	o.Summary = Summary{Width: shape.Width, Height: shape.Height, Depth: shape.Depth, LabelCount: len(job.IDs), Params: job.Params}
	o.Costs = time.Since(start)
	if err := o.Load(ctx, job); err != nil {
		return nil, err
	}

	o.Report = o.Step(ctx, math.MaxInt)
	o.Kernel = o.Solver.Kernel()
	o.Solve = time.Since(start) - o.Costs
	return o, ctx.Err()
}

// Problem returns the full-size problem of a state's marks, and the parameters that go with it.
func Problem(ctx context.Context, state document.State, threads int) (solver.Volume, solver.Params, error) {
	job, err := (&Engine{Threads: threads}).Prepare(ctx, state.WithoutResults())
	if err == nil {
		err = job.checkWhole()
	}
	if err != nil {
		return solver.Volume{}, solver.Params{}, err
	}
	var v solver.Volume
	job.maps.FillVolume(ctx, &v, job.Params.Alpha, false)
	return v, job.Params, ctx.Err()
}
