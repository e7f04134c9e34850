// Package segment turns a document into a solver problem, and the solver's
// field into labels. The window and the command line both go through it.
package segment

import (
	"context"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// An Engine keeps what can be reused from one state of a document to the next.
// It belongs to one goroutine. The zero value is ready.
type Engine struct {
	Threads int

	source      *document.Source
	transparent []ndimage.LabelRun
	sources     *sources
	last        *Job
}

// A Job is a state with its costs worked out, ready for a Stage.
type Job struct {
	document.State
	IDs    []uint8 // the labels that take part, in the solver's order
	Params solver.Params

	marks       cost.Marks
	transparent int // so many of their first runs are not strokes
	maps        *cost.Maps
}

// Warm does the work that depends on the image alone.
func (e *Engine) Warm(ctx context.Context, state document.State) error {
	e.adopt(state.Source)
	return e.sources.analyse(ctx, state)
}

func (e *Engine) adopt(source *document.Source) {
	if e.source != source {
		*e = Engine{Threads: e.Threads, source: source}
		e.transparent = transparentRuns(source.Image)
		e.sources = &sources{threads: e.Threads}
	}
}

// Prepare works out a state's costs, unless they are those of the last call.
func (e *Engine) Prepare(ctx context.Context, state document.State) (*Job, error) {
	if err := state.Settings.Validate(); err != nil {
		return nil, err
	}
	e.adopt(state.Source)
	job, err := e.begin(state)
	if err != nil {
		return nil, err
	}

	job.Params = state.Settings.Params()
	job.Params.Threads = e.Threads
	if len(job.IDs) > 2 {
		job.Params.Alpha /= 2 // Potts counts each boundary twice
	}
	// A stage checks what it holds. These jobs may be held whole, and take long to prepare.
	if state.Settings.Similar > 0 || state.Settings.Phases > 0 {
		if err := job.checkWhole(); err != nil {
			return nil, err
		}
	}

	if job.maps == nil {
		job.maps, err = e.sources.maps(ctx, job)
		if err != nil {
			return nil, err
		}
	}
	e.last = job
	return job, nil
}

// begin returns a job with its marks, and with the last job's maps if they still hold.
func (e *Engine) begin(state document.State) (*Job, error) {
	if e.last != nil && sameCosts(e.last.State, state) {
		job := *e.last
		job.State = state
		return &job, nil
	}
	return newJob(state, e.transparent)
}

func sameCosts(a, b document.State) bool {
	sameMending := a.MendsResult() == b.MendsResult()
	a.Seams, b.Seams = nil, nil
	return a.Marks == b.Marks && sameMending && a.Grid() == b.Grid() && a.Settings.SameCosts(b.Settings)
}
