package workspace

import (
	"cmp"
	"context"
	"maps"
	"time"

	"scribblecut/app/batch"
	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/solver"
)

// resultPatience is how long a save waits for the solver. The autosave has the strokes meanwhile.
const resultPatience = 2 * time.Second

// A solvedPage is the newest finished solve of a page, which may be of earlier marks.
type solvedPage struct {
	marks  document.Marks
	result *document.Result
}

// Solved hands over a state's finished result, to be saved with it.
func (w *Workspace) Solved(state document.State, result *document.Result) {
	d := w.open
	if d == nil || d.Source.File != state.Source.File || result == nil {
		return
	}
	d.solved[state.Source.Page] = solvedPage{state.Marks, result}
	if d.savedTooEarly && d.Same(state) && !d.dirty() && w.editable() && w.saving == 0 {
		w.save()
	}
}

// Recompute gives up this page's saved result for what its marks give today.
func (w *Workspace) Recompute() {
	if !w.editable() || w.putOff(w.Recompute) {
		return
	}
	if w.open.Result == nil {
		w.Say("This result is solved from the strokes already.")
		return
	}
	w.edit(func(d *document.Document) { d.Result = nil })
	w.Say("Solved afresh. Undo brings the saved result back.")
}

// snapshot is the document with each page's newest result, if that has caught up with the marks.
func (d *openDocument) snapshot() project.Project {
	state := d.State
	caughtUp := func(page int, marks document.Marks) document.Marks {
		solved, trial := d.solved[page], state
		trial.Marks = marks
		trial.Result = solved.result
		if solved.marks == marks && trial.ResultStands() {
			return trial.Marks
		}
		return marks
	}

	if d.keepsResult() {
		state.Marks = caughtUp(state.Source.Page, state.Marks)
	}
	state.Others = maps.Clone(state.Others)
	for page, marks := range state.Others {
		state.Others[page] = caughtUp(page, marks)
	}
	return project.Project{State: state}
}

// keepsResult reports whether the result on screen is saved. In a folder, a proposal that the user has not accepted is not.
func (d *openDocument) keepsResult() bool { return !d.InFolder || !d.Blank() }

// withResult adds to a snapshot the result that is about to come, unless it takes too long. It is called on a lane.
func (c Config) withResult(ctx context.Context, p project.Project, shown document.State) project.Project {
	if c.Await == nil || p.ResultStands() {
		return p
	}
	ctx, cancel := context.WithTimeout(ctx, resultPatience)
	defer cancel()
	result, err := c.Await(ctx, false)
	if err == nil && result.Same(shown) {
		p.Result = cmp.Or(result.Record(), p.Result)
	}
	return p
}

// resultFor takes the saved result, or else the one on screen if it is that of the
// state, and otherwise solves. If the session is paused or slow, it may be an iterate.
func (c Config) resultFor(ctx context.Context, state document.State, withField bool) (*segment.Result, error) {
	if c.Await != nil && !state.ResultStands() {
		result, err := c.Await(ctx, withField)
		if err == nil && result.Same(state) {
			return result, nil
		}
	}
	return c.solve(ctx, state, withField)
}

// finalResultFor is resultFor, but never gives an iterate.
func (c Config) finalResultFor(ctx context.Context, state document.State) (*segment.Result, error) {
	result, err := c.resultFor(ctx, state, false)
	if err == nil && result.Report.Status == solver.Running {
		result, err = c.solve(ctx, state, false)
	}
	if err == nil && result.Report.Status == solver.Diverged {
		return nil, batch.ErrDiverged
	}
	return result, err
}

func (c Config) solve(ctx context.Context, state document.State, withField bool) (*segment.Result, error) {
	run, err := segment.Run(ctx, state, c.Threads)
	if err != nil {
		return nil, err
	}
	return run.Result(run.Report, withField), nil
}
