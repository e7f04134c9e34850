package session

import (
	"context"
	"errors"
	"math"
	"runtime"
	"time"

	"scribblecut/app/segment"
	"scribblecut/internal/guard"
	"scribblecut/solver"
)

const (
	frameTime    = time.Second / 30
	largePixels  = 700_000                // from here on a preview comes first
	settleTime   = 150 * time.Millisecond // the hand must rest this long before a large image is solved in full
	burstLength  = 16                     // iterations between two looks at the orders
	untilOrdered = time.Duration(math.MaxInt64)
)

// A worker is the part of a session that only its goroutine touches.
type worker struct {
	*Session
	engine        segment.Engine
	preview, full segment.Stage
	history       history

	now       orders // what is being carried out; its steps and requests accumulate
	job       *segment.Job
	failure   error
	loaded    bool // the full stage has the job
	plain     bool
	report    solver.Report
	nextFrame time.Time

	beforeBurst func() // lets a test inject a fault
}

func (w *worker) run(ctx context.Context) {
	for rest := untilOrdered; ; {
		if rest > 0 {
			select {
			case <-w.wake:
			case <-ctx.Done():
			case <-time.After(rest):
			}
		}
		if ctx.Err() != nil {
			return
		}
		next, burst := w.take(ctx)
		err := guard.Run(func() (err error) {
			rest, err = w.advance(burst, next)
			return err
		})
		if err != nil {
			rest = untilOrdered
			w.fail(err)
		}
	}
}

func (w *worker) fail(err error) {
	w.failure, w.job, w.loaded = err, nil, false
	w.full, w.preview = segment.Stage{}, segment.Stage{}
	w.frames.Put(&Frame{State: w.now.state, Err: err, History: w.history.snapshot()})
	for _, r := range w.now.requests {
		r.reply <- reply{err: err}
	}
	w.now.requests = nil
	// The first useful stroke is about to come, so the image is analysed now.
	if _, waiting := errors.AsType[*segment.TooFewLabels](err); !waiting || guard.Run(w.warm) != nil {
		w.engine = segment.Engine{Threads: w.engine.Threads}
	}
}

func (w *worker) warm() error {
	w.engine.Warm(w.now.state.Source)
	return nil
}

// advance does one piece of work, and returns how long to rest before the next.
func (w *worker) advance(ctx context.Context, next orders) (time.Duration, error) {
	before := w.now
	next.steps, next.requests = next.steps+before.steps, append(before.requests, next.requests...)
	if w.now = next; next.state.Source == nil {
		return untilOrdered, nil
	}
	if next.state.Source != before.state.Source {
		w.full, w.preview, w.history = segment.Stage{}, segment.Stage{}, history{}
		runtime.GC() // before the new image's planes are allocated beside the old
	}
	edited := !next.state.Same(before.state) || next.restart
	if w.failure != nil && !edited {
		return 0, w.failure
	}
	// Pausing alone changes nothing, but what is stepped through is the exact iteration.
	plain := next.state.Settings.Plain || next.Pace > 0 || next.Paused && (w.plain || edited || next.steps > 0)
	if edited || plain != w.plain {
		if previewed, err := w.edit(ctx, plain, next.restart); err != nil || previewed && len(next.requests) == 0 {
			return settleTime, err
		}
	}
	return w.iterate(ctx, edited || next.Controls != before.Controls)
}

func (w *worker) large() bool { return w.job.Source.Width*w.job.Source.Height >= largePixels }

// edit takes in a new state. For a large image it shows a preview, and says so.
func (w *worker) edit(ctx context.Context, plain, restart bool) (previewed bool, err error) {
	state, last := w.now.state, w.job
	if w.job, err = w.engine.Prepare(state); err != nil {
		return false, err
	}
	w.job.Params.Plain, w.plain, w.failure, w.loaded = plain, plain, nil, false
	if restart {
		w.history = history{}
		if w.full.Solver != nil {
			w.full.Solver.Restart()
		}
	} else if last == nil || !w.job.SameProblem(last) || w.job.Params != last.Params {
		w.history.mark()
	}
	if !w.large() || plain || w.full.Holds(w.job) {
		return false, nil
	}
	w.preview.Preview = true
	if err := w.preview.Load(w.job); err != nil {
		return false, err
	}
	const enough = 4 * burstLength
	report := w.preview.Solver.Step(context.WithoutCancel(ctx), enough)
	report.Status = solver.Running
	w.publish(&w.preview, report)
	return true, nil
}

func (w *worker) iterate(ctx context.Context, mustShow bool) (rest time.Duration, err error) {
	if !w.large() {
		ctx = context.WithoutCancel(ctx) // or continuous painting would never get a frame
	}
	if !w.loaded {
		if err := w.full.Load(w.job); err != nil {
			return 0, err
		}
		w.loaded, mustShow = true, true
	}
	count := burstLength
	switch {
	case w.now.Paused:
		count, rest = w.now.steps, untilOrdered
	case w.now.Pace > 0:
		count, rest = w.now.Pace, frameTime
	}
	if w.beforeBurst != nil {
		w.beforeBurst()
	}
	start, last := time.Now(), w.report
	w.now.steps, w.report = 0, w.full.Solver.Step(ctx, count)
	if math.IsInf(w.report.Gap, 1) && w.report.Status == solver.Running {
		return 0, nil // interrupted on a coarse grid
	}
	w.history.record(w.report, time.Since(start))
	if w.report.Status != solver.Running {
		rest = untilOrdered
	}
	if mustShow || w.report != last && (rest > 0 || time.Now().After(w.nextFrame)) {
		w.publish(&w.full, w.report)
	}
	if rest > 0 {
		for _, r := range w.now.requests {
			r.reply <- reply{result: w.full.Result(w.report, r.withField)}
		}
		w.now.requests = nil
	}
	return rest, nil
}

// publish spends at most a quarter of the time on frames.
func (w *worker) publish(stage *segment.Stage, report solver.Report) {
	start := time.Now()
	w.frames.Put(newFrame(stage, report, w.now.Layer, w.history.snapshot()))
	w.nextFrame = time.Now().Add(max(frameTime/2, 3*time.Since(start)))
}
