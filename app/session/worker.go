package session

import (
	"context"
	"errors"
	"math"
	"runtime"
	"slices"
	"time"

	"scribblecut/app/cutout"
	"scribblecut/app/segment"
	"scribblecut/internal/guard"
	"scribblecut/solver"
)

const (
	largePixels  = 700_000                // from here on a preview comes first
	settleTime   = 150 * time.Millisecond // the hand must rest this long before a large image is solved in full
	burstLength  = 16                     // iterations between two looks at the orders
	untilOrdered = time.Duration(math.MaxInt64)
)

// A worker is the part of a session that only its goroutine touches.
type worker struct {
	*Session
	engine segment.Engine
	now    orders // what is being carried out; its steps and requests accumulate
	progress

	failure   error
	nextFrame time.Time

	beforeBurst func() // lets a test inject a fault
}

// progress is what a worker has made of one image.
type progress struct {
	job           *segment.Job
	preview, full segment.Stage
	loaded        bool // the full stage has the job
	plain         bool // the full stage runs the paper's exact iteration
	moving        bool // the full stage has not finished the job
	report        solver.Report
	history       history

	show       *show // nil unless one is playing
	replayedAt time.Time
	restarted  bool // the user has asked to see this solve from nothing

	atRest       *Frame // the finished result
	restedAt     time.Time
	lookedAround bool
	similar      int
}

func newProgress() progress { return progress{preview: segment.Stage{Preview: true}} }

// isLarge counts a voxel, or a pixel that the classifier judges, as several pixels.
func isLarge(job *segment.Job) bool {
	const slowness = 4
	pixels := job.Source.Width * job.Source.Height
	if job.Source.IsVolume() || job.Settings.Similar > 0 && !job.Histogram {
		pixels *= slowness
	}
	return pixels >= largePixels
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
			if !errors.Is(err, context.Canceled) { // else orders for another image are waiting
				w.fail(err)
			}
		}
	}
}

func (w *worker) fail(err error) {
	w.failure = err
	w.progress = newProgress()
	frame := &Frame{State: w.now.state, Err: err}
	if w.now.Layer == Matte && segment.IsUnsolved(frame.State, err) {
		_ = guard.Run(func() (err error) { // without it, the objects are shown as usual
			frame.Cutout, err = cutout.Preview(w.now.image, segment.Unsolved(frame.State, false))
			return err
		})
	}
	_, waiting := errors.AsType[*segment.TooFewLabels](err)
	if waiting {
		_ = guard.Run(func() error { // a fault would show again on the click itself
			frame.Hover = w.hoverFrame(w.now.image)
			return nil
		})
	}
	w.frames.Put(frame)
	for _, r := range w.now.requests {
		r.reply <- reply{err: err}
	}
	w.now.requests = nil

	// The first useful stroke is about to come, so the image is analysed now.
	if !waiting || guard.Run(w.warm) != nil {
		w.engine = segment.Engine{Threads: w.engine.Threads}
	}
}

func (w *worker) warm() error { return w.engine.Warm(w.now.image, w.now.state) }

// advance does one piece of work, and returns how long to rest before the next.
func (w *worker) advance(ctx context.Context, next orders) (time.Duration, error) {
	before := w.now
	next.steps += before.steps
	next.requests = append(before.requests, next.requests...)
	w.now = next
	if next.state.Source == nil {
		return untilOrdered, nil
	}
	if next.state.Source != before.state.Source {
		w.progress = newProgress()
		runtime.GC() // before the new image's planes are allocated beside the old
	}

	abandoned := w.job == nil && w.failure == nil // the user left this image, and came straight back
	edited := !next.state.Same(before.state) || next.restart || abandoned
	switch {
	case edited:
		if err := w.takeEdit(ctx); err != nil {
			return 0, err
		}
		if next.state.Source == before.state.Source && next.state.Recognised != before.state.Recognised {
			w.beginUnaskedShow()
		}
	case w.failure != nil:
		return 0, w.failure
	}

	mustShow := edited || next.Controls != before.Controls
	w.directShow(before.Controls)
	switch {
	case w.show != nil:
		return w.play(ctx, mustShow)
	case !w.moving && !mustShow:
		w.now.steps = 0
		return w.rest(ctx), nil
	}
	return w.solve(ctx, edited, mustShow)
}

// takeEdit works out the new state's costs, and what the change means for the iteration.
func (w *worker) takeEdit(ctx context.Context) (err error) {
	before, wasAtRest := w.job, !w.moving
	w.job, err = w.engine.Prepare(w.now.image, w.now.state)
	if err != nil {
		return err
	}
	w.failure = nil
	w.loaded = false
	if w.show != nil {
		w.show.loaded = false
	}

	newProblem := before == nil || !w.job.SameProblem(before)
	if !newProblem && !w.now.restart && w.job.Params == before.Params {
		return nil
	}
	w.moving = true
	switch {
	case newProblem:
		w.takeProblem(before == nil)
	case !slices.Equal(Tuning(w.job.Settings), Tuning(before.Settings)):
		err = w.retune(ctx, before, wasAtRest)
	default:
		w.history.mark(w.job.Settings)
	}
	if w.now.restart {
		w.restart()
	}
	return err
}

func (w *worker) takeProblem(first bool) {
	w.lookedAround = false
	w.similar = 0
	w.replayedAt = time.Time{}
	w.history.earlier = nil
	w.history.mark(w.job.Settings)
	if first {
		w.history.begin(w.job.Settings, true)
	}
	if w.now.paced() {
		w.beginShow()
	} else {
		w.show = nil
	}
}

func (w *worker) restart() {
	w.full.Restart()
	w.restarted = true
	w.history.begin(w.job.Settings, false)
	w.show = nil
	if w.now.paced() {
		w.beginReplay()
	}
}

// wantsPlain reports whether the full stage should run the exact iteration, outside a show.
func (w *worker) wantsPlain(edited bool) bool {
	switch {
	case !w.moving:
		return w.plain
	case w.job.Settings.Plain || w.now.Pace > 0:
		return true
	case w.now.Paused: // pausing alone changes nothing, but what is stepped through is exact
		return w.plain || edited || w.now.steps > 0
	}
	return false
}

// solve goes on with the full stage. After an edit on a large image, a preview comes first.
func (w *worker) solve(ctx context.Context, edited, mustShow bool) (time.Duration, error) {
	plain := w.wantsPlain(edited)
	if plain != w.plain {
		w.plain = plain
		w.loaded = false
	}
	if w.moving && !w.history.closed {
		w.history.fair = false
	}

	if edited && isLarge(w.job) && !plain && !w.full.Holds(w.job) && len(w.now.requests) == 0 {
		return settleTime, w.showPreview(ctx)
	}
	if !w.loaded {
		if err := w.full.Load(w.burst(ctx), w.job.WithPlain(plain)); err != nil {
			return 0, err
		}
		w.loaded = true
		mustShow = true
	}
	return w.iterate(ctx, mustShow), nil
}

// showPreview gives one frame, or where the iteration is slow a rough one first.
func (w *worker) showPreview(ctx context.Context) error {
	const bursts, patience = 4, time.Millisecond
	whole := context.WithoutCancel(ctx)
	if err := w.preview.Load(whole, w.job); err != nil {
		return err
	}
	start, report := time.Now(), w.preview.Step(whole, burstLength)
	left := bursts - 1
	for ; left > 0 && time.Since(start) < patience; left-- {
		report = w.preview.Step(whole, burstLength)
	}
	w.publish(&w.preview, report)
	if left > 0 && report.Status == solver.Running && ctx.Err() == nil {
		w.publish(&w.preview, w.preview.Step(whole, left*burstLength))
	}
	return nil
}

// burst lets newer orders end work only on a large image, or continuous painting would never get a frame.
func (w *worker) burst(ctx context.Context) context.Context {
	if isLarge(w.job) {
		return ctx
	}
	return context.WithoutCancel(ctx)
}

func (w *worker) iterate(ctx context.Context, mustShow bool) (rest time.Duration) {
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

	w.full.Focus(w.now.seen)
	last := w.report
	w.now.steps = 0
	w.report, _ = step(w.burst(ctx), &w.full, count, &w.history)
	switch {
	case unmeasured(w.report):
		w.moving = true
		return 0
	case w.report.Status != solver.Running:
		return w.arrive(ctx, w.report)
	case mustShow || w.report != last && (rest > 0 || time.Now().After(w.nextFrame)):
		w.publish(&w.full, w.report)
	}
	if rest > 0 {
		w.answer()
	}
	return rest
}

// unmeasured reports whether a burst was interrupted on a coarse grid.
func unmeasured(r solver.Report) bool { return math.IsInf(r.Gap, 1) && r.Status == solver.Running }

// step does up to count iterations, records them, and returns how many it did.
func step(ctx context.Context, stage *segment.Stage, count int, h *history) (report solver.Report, done int) {
	start, before := time.Now(), stage.Iterations
	report = stage.Step(ctx, count)
	done = report.Iterations - before
	if done < 0 { // the solver began again, with other labels
		done = report.Iterations
	}
	if !unmeasured(report) {
		h.record(done, report.Gap, time.Since(start))
	}
	return report, done
}

func (w *worker) frameOf(stage *segment.Stage, labels []uint8, report solver.Report) *Frame {
	if stage.Preview {
		report.Status = solver.Running
	}
	frame := newFrame(stage, labels, report, w.now.Layer, w.history.snapshot())
	frame.Similar = w.similar
	frame.Saved = w.showsSaved()
	return frame
}

// showsSaved reports whether the saved result takes the place of the iterates, as it does outside a replay.
func (w *worker) showsSaved() bool {
	replaying := w.restarted || w.show != nil && w.show.replay
	return w.job.ResultStands() && !replaying
}

// publish spends at most a quarter of the time on frames.
func (w *worker) publish(stage *segment.Stage, report solver.Report) {
	start := time.Now()
	labels := stage.Labels
	if w.showsSaved() {
		labels = w.job.Result.Solved.Dense
	}
	w.frames.Put(w.frameOf(stage, labels(), report))
	w.nextFrame = time.Now().Add(max(frameTime/2, 3*time.Since(start)))
}
