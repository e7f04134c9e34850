package session

import (
	"context"
	"math"
	"time"

	"scribblecut/app/segment"
)

const (
	showSpan    = time.Second
	longestShow = 3 * showSpan / 2       // after this the fast path finishes the solve
	dragPause   = 250 * time.Millisecond // changes closer than this are one drag of a slider
	takenPoll   = 8 * time.Millisecond   // between two looks at whether the last frame was taken
)

// A show is a solve by the plain iteration, for the user to watch. On a large
// image it plays on the preview, and the fast path follows at full size.
type show struct {
	course
	pacer

	// A replay began from nothing so that its length can be compared, and so
	// stays plain to the end, at any pace.
	replay bool

	// An unasked show follows a change that the user did not make, and is paced
	// even at full speed, where a jump would startle.
	unasked bool

	loaded bool // the stage has the job
	due    time.Time
}

// paced reports whether solves are spread out to be watched.
func (c Controls) paced() bool { return c.Watch && c.free() }

// free reports whether the user leaves the number of iterations to the session.
func (c Controls) free() bool { return !c.Paused && c.Pace == 0 }

func (w *worker) watchedStage() *segment.Stage {
	if isLarge(w.job) {
		return &w.preview
	}
	return &w.full
}

// beginShow starts a show, or gives the one that is on its full time again.
func (w *worker) beginShow() {
	const briskest = 40 // a stroke keeps the speed that the show has, up to that at this count
	done := 0
	if w.show != nil {
		done = min(w.show.done, briskest)
	}
	w.show = &show{course: course{stage: w.watchedStage(), history: &w.history, done: done}, pacer: pacer{span: showSpan}}
	w.show.report.Gap = math.Inf(1)
}

func (w *worker) beginUnaskedShow() {
	if w.moving && w.now.free() {
		w.beginShow()
		w.show.unasked = true
	}
}

// beginReplay solves the same problem again from nothing.
func (w *worker) beginReplay() {
	w.show = nil
	w.beginShow()
	w.show.replay = true
	w.history.begin(w.job.Settings, true)
	w.show.stage.Restart()
}

// retune follows a change of the method or its parameters.
func (w *worker) retune(ctx context.Context, before *segment.Job, wasAtRest bool) error {
	dragging := time.Since(w.replayedAt) < dragPause
	if !w.now.free() || !wasAtRest && !dragging {
		w.history.mark(w.job.Settings)
		return nil
	}
	if !dragging {
		if err := w.archiveRun(ctx, before); err != nil {
			return err
		}
	}
	w.beginReplay()
	w.replayedAt = time.Now()
	return nil
}

// archiveRun keeps a job's curve. If the run on screen had a warm start or took
// the fast path, it would say nothing beside a replay, so a fair one is made unseen.
func (w *worker) archiveRun(ctx context.Context, job *segment.Job) error {
	const mostWork = 1_000_000_000 // iterations times costs, which take about half a second
	if w.history.fair {
		w.history.archive(w.history.run)
		return nil
	}
	take, err := newTake(job)
	if err != nil {
		return err
	}
	take.AdvanceTo(context.WithoutCancel(ctx), mostWork/(take.stage.Grid().Cells()*len(job.IDs)))
	if take.over() {
		take.history.run.Number = w.history.run.Number
		w.history.archive(take.history.run)
	}
	return nil
}

// directShow begins or ends a show as the controls and the time demand.
func (w *worker) directShow(before Controls) {
	hurried := w.now.hurry || len(w.now.requests) > 0
	switch {
	case hurried || !w.now.free():
		w.show = nil
	case w.show == nil:
		if w.moving && w.now.paced() && !before.paced() {
			w.beginShow()
		}
	case !w.show.replay && (!w.now.Watch && !w.show.unasked || w.show.elapsed > longestShow):
		w.show = nil
	}
}

// play makes the show's next frame, unless it is too early.
func (w *worker) play(ctx context.Context, mustShow bool) (rest time.Duration, err error) {
	s := w.show
	paced := w.now.Watch || s.unasked
	if paced && !mustShow {
		early := time.Until(s.due)
		if early > 0 {
			return early, nil
		}
		if len(w.frames) > 0 {
			return takenPoll, nil
		}
	}
	if err := w.loadShow(); err != nil {
		return 0, err
	}

	goal := math.MaxInt
	if paced {
		goal, rest = s.next(s.done, s.report.Gap, w.job.Settings.Tol)
	}
	s.due = time.Now().Add(rest)
	oneFrame, cancel := context.WithTimeout(ctx, frameTime)
	defer cancel()
	s.advance(oneFrame, goal)

	switch {
	case !s.over():
		w.publish(s.stage, s.report)
		return time.Until(s.due), nil
	case s.stage.Preview:
		w.show = nil
		w.history.closed = w.history.fair // the full size would spoil the count
		w.publish(s.stage, s.report)
		return settleTime, nil
	}
	w.show = nil
	return w.arrive(ctx, s.report), nil
}

func (w *worker) loadShow() error {
	s := w.show
	if s.loaded {
		return nil
	}
	s.loaded = true
	if !s.stage.Preview {
		w.plain = true
		w.loaded = true
	}
	return s.stage.Load(context.Background(), w.job.WithPlain(true))
}
