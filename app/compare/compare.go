// Package compare runs several methods on one problem, as the paper does.
package compare

import (
	"context"
	"errors"
	"math"
	"time"

	"scribblecut/solver"
)

// resolution is the least relative error that float32 state resolves reliably.
const resolution = 2e-6

// A Setup says what to compare. Every method runs plain, from all zeros.
type Setup struct {
	Methods    []solver.Method
	Params     solver.Params // MaxIter bounds each run
	Tolerances []float64     // falling
}

// A Point is a method's state after some iterations.
type Point struct {
	Iteration int
	Seconds   float64
	Gap       float64
	Error     float64 // the paper's measure: (E − E*) / E*
}

// A Curve is one method's run.
type Curve struct {
	Method solver.Method
	Points []Point
	Status solver.Status
}

// A Comparison holds the finished curves.
type Comparison struct {
	Tolerances []float64
	Reference  solver.Report // the long run whose energy is E*
	Curves     []Curve
}

// Run compares the methods. It calls progress before each run with what has
// been found so far, and returns ctx's error if that ends first.
func Run(ctx context.Context, problem solver.Volume, setup Setup, progress func(Comparison)) (Comparison, error) {
	c := Comparison{Tolerances: setup.Tolerances}
	if len(setup.Methods) == 0 || len(setup.Tolerances) == 0 {
		return c, errors.New("choose at least one method and one tolerance")
	}
	progress(c)
	finest := setup.Tolerances[len(setup.Tolerances)-1]
	s, err := solver.NewVolume(problem, solver.Params{
		Alpha: setup.Params.Alpha, Tol: max(finest/20, resolution/10), MaxIter: max(setup.Params.MaxIter, 20_000), Threads: setup.Params.Threads,
	})
	if err != nil {
		return c, err
	}
	c.Reference = s.Run(ctx)
	if c.Reference.Status == solver.Diverged {
		return c, errors.New("the reference run diverged; scale the costs down")
	}
	for _, method := range setup.Methods {
		progress(c)
		params := setup.Params
		params.Method, params.Plain, params.Tol = method, true, max(finest, resolution)
		if err := s.SetParams(params); err != nil {
			return c, err
		}
		s.Restart()
		curve := c.follow(ctx, s)
		if ctx.Err() != nil {
			return c, ctx.Err()
		}
		curve.Method = method
		c.Curves = append(c.Curves, curve)
	}
	return c, nil
}

// follow records a run: every iteration at first, later every eighth. That
// much measuring would distort the time, so it is taken from a second run.
func (c Comparison) follow(ctx context.Context, s *solver.Solver) (curve Curve) {
	const fineUntil, stride, timed = 400, 8, 400
	report := s.Step(ctx, 0)
	for report.Status == solver.Running && ctx.Err() == nil {
		count := 1
		if report.Iterations >= fineUntil {
			count = stride
		}
		report = s.Step(ctx, count)
		curve.Points = append(curve.Points, Point{
			Iteration: report.Iterations, Gap: report.Gap,
			Error: math.Abs(report.Energy-c.Reference.Energy) / max(math.Abs(c.Reference.Energy), math.SmallestNonzeroFloat32),
		})
	}
	curve.Status = report.Status
	s.Restart()
	s.Step(ctx, 0)
	start := time.Now()
	iterations := s.Step(ctx, timed).Iterations
	each := time.Since(start).Seconds() / float64(max(iterations, 1))
	for k, p := range curve.Points {
		curve.Points[k].Seconds = each * float64(p.Iteration)
	}
	return curve
}

// reached returns the first point at which the error, or the gap, is within a tolerance.
func (c Curve) reached(tolerance float64, byGap bool) (Point, bool) {
	for _, p := range c.Points {
		if byGap && p.Gap <= tolerance || !byGap && p.Error <= tolerance {
			return p, true
		}
	}
	return Point{}, false
}
