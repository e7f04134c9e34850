package session

import (
	"context"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/solver"
)

// A course follows the plain iteration on a stage. It measures the gap at the
// same counts whatever the pace, so that a run always has the same length.
type course struct {
	stage   *segment.Stage
	history *history
	done    int // iterations since the course began
	report  solver.Report
}

// advance iterates up to a count, or a little beyond. It stops early once the
// solve is over or ctx ends, but never before it has done something.
func (c *course) advance(ctx context.Context, goal int) {
	const resolution, longestStride = 32, 64
	for {
		stride := min(max(c.done/resolution, 1), longestStride)
		report, done := step(context.WithoutCancel(ctx), c.stage, stride, c.history)
		c.report = report
		c.done += done
		if c.done >= goal || c.over() || ctx.Err() != nil {
			return
		}
	}
}

func (c *course) over() bool { return c.report.Status != solver.Running }

// A Take is the paper's plain iteration from nothing, apart from any session. On
// a large image it works at the size of the preview.
type Take struct{ course }

// NewTake prepares to solve a state's marks.
func NewTake(ctx context.Context, engine *segment.Engine, state document.State) (*Take, error) {
	job, err := engine.Prepare(ctx, state.WithoutResults())
	if err != nil {
		return nil, err
	}
	return newTake(job)
}

func newTake(job *segment.Job) (*Take, error) {
	t := &Take{course{stage: &segment.Stage{Preview: isLarge(job)}, history: new(history)}}
	t.history.begin(job.Settings, true)
	return t, t.stage.Load(context.Background(), job.WithPlain(true))
}

// AdvanceTo iterates up to a count or a little beyond, unless the solve is over first.
func (t *Take) AdvanceTo(ctx context.Context, iteration int) {
	if t.done < iteration && !t.over() {
		t.advance(ctx, iteration)
	}
}

// Report tells how far the take is.
func (t *Take) Report() solver.Report { return t.report }

// Frame returns the current iterate.
func (t *Take) Frame() *Frame {
	return newFrame(t.stage, t.stage.Labels(), t.report, NoLayer, t.history.snapshot())
}

// Race solves several states in step, and returns once all have ended. It hands
// each set of frames to show, and waits for that.
func Race(ctx context.Context, states []document.State, threads int, show func([]*Frame)) error {
	const span = 3 * time.Second
	engine := &segment.Engine{Threads: threads}
	var takes []*Take
	for _, state := range states {
		take, err := NewTake(ctx, engine, state)
		if err != nil {
			return err
		}
		takes = append(takes, take)
	}

	pace := pacer{span: span}
	for slowest := takes[0]; slowest != nil; slowest = furthestBehind(takes) {
		goal, hold := pace.next(slowest.done, slowest.report.Gap, states[0].Settings.Tol)
		due := time.After(hold)
		var frames []*Frame
		for _, take := range takes {
			take.AdvanceTo(ctx, goal)
			frames = append(frames, take.Frame())
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		show(frames)
		<-due
	}
	return nil
}

// furthestBehind returns the running take with the widest gap, or nil.
func furthestBehind(takes []*Take) (slowest *Take) {
	for _, take := range takes {
		if !take.over() && (slowest == nil || take.report.Gap > slowest.report.Gap) {
			slowest = take
		}
	}
	return slowest
}
