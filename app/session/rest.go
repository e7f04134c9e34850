package session

import (
	"context"
	"time"

	"scribblecut/app/cutout"
	"scribblecut/solver"
)

// idleTime is how long the user must leave a result alone before similar objects are looked for.
const idleTime = 400 * time.Millisecond

// arrive shows a finished solve and answers those who wait for it. It returns how long to rest.
func (w *worker) arrive(ctx context.Context, report solver.Report) time.Duration {
	sameLabels := !w.moving
	w.moving = false
	w.restarted = false
	w.report = report

	// Between two mattes or counts of the same labels, a frame without one would flicker.
	frame := w.frameOf(&w.full, w.full.Solved(), report)
	if !w.counting() {
		frame.Record = w.full.ResultOf(frame.Map, report).Record()
	}
	if w.job.Source.IsVolume() {
		frame.Doubts = doubtsOf(&w.full)
	}
	addsLater := w.now.Layer == Matte && !w.job.Source.IsVolume() || w.counting()
	if !addsLater || !sameLabels {
		w.frames.Put(frame)
	}
	w.atRest = frame
	w.restedAt = time.Now()
	return w.rest(ctx)
}

func (w *worker) counting() bool { return w.now.Measurements || Measures(w.job.State) }

func (w *worker) answer() {
	for _, r := range w.now.requests {
		r.reply <- reply{result: w.full.Result(w.report, r.withField)}
	}
	w.now.requests = nil
}

// rest adds to the last frame what is too slow for every frame, and returns how long to sleep.
func (w *worker) rest(ctx context.Context) time.Duration {
	w.answer()
	frame := *w.atRest
	if frame.Layer == Matte && frame.Cutout == nil && !frame.Source.IsVolume() {
		picture, err := cutout.Preview(ctx, w.full.Result(w.report, false))
		if err != nil {
			return 0 // newer orders are waiting
		}
		frame.Cutout = picture
		w.atRest = &frame
		w.frames.Put(w.atRest)
		return 0
	}

	if w.counting() && frame.Measurements == nil {
		if ctx.Err() == nil {
			result := w.full.ResultOf(frame.Map, w.report)
			frame.Measurements, frame.Record = newMeasurements(result), result.Record()
			w.atRest = &frame
			w.frames.Put(w.atRest)
		}
		return 0
	}
	if w.lookedAround {
		return untilOrdered
	}
	early := idleTime - time.Since(w.restedAt)
	if early > 0 {
		return early
	}
	w.similar = w.engine.CountSimilar(ctx, w.job, frame.Map)
	w.lookedAround = ctx.Err() == nil
	if w.similar > 0 {
		frame.Similar = w.similar
		w.atRest = &frame
		w.frames.Put(w.atRest)
	}
	return 0
}
