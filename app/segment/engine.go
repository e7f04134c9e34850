// Package segment turns a document into a solver problem, and the solver's
// field into labels. The window and the command line both go through it.
package segment

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/limits"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// TooFewLabels is the error for a document that has nothing to tell apart yet.
type TooFewLabels struct {
	Marked []uint8 // the one label that has strokes, or none
}

func (e *TooFewLabels) Error() string {
	if len(e.Marked) == 0 {
		return "there are no strokes; mark at least two labels (1 is the foreground, 2 the background)"
	}
	return fmt.Sprintf("only label %d has strokes; mark at least two labels (1 is the foreground, 2 the background)", e.Marked[0])
}

// An Engine keeps what can be reused from one state of a document to the next.
// It belongs to one goroutine. The zero value is ready.
type Engine struct {
	Threads int

	source      *document.Source
	transparent []cost.Run
	strokes     *cost.Model // both are made when first needed
	phases      *cost.Phases
	last        *Job
}

// A Job is a state with its costs worked out, ready for a Stage.
type Job struct {
	document.State
	IDs    []uint8 // the labels that take part, in the solver's order
	Params solver.Params

	marks cost.Marks
	maps  *cost.Maps
}

// Warm does the work that depends on the image alone.
func (e *Engine) Warm(source *document.Source) {
	e.adopt(source)
	if e.strokes == nil {
		e.strokes = cost.NewModel(costImage(source.Image), e.Threads)
	}
}

func (e *Engine) adopt(source *document.Source) {
	if e.source != source {
		*e = Engine{Threads: e.Threads, source: source, transparent: transparentRuns(source.Image)}
	}
}

func costImage(m *imageio.Image) cost.Image {
	return cost.Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Row: m.Row}
}

func transparentRuns(m *imageio.Image) (runs []cost.Run) {
	for y := 0; m.Transparent && y < m.Height; y++ {
		row := m.Display.Pix[4*y*m.Width:]
		for x := 0; x < m.Width; x++ {
			from := x
			for x < m.Width && row[4*x+3] < 128 {
				x++
			}
			if x > from {
				runs = append(runs, cost.Run{Y: y, From: from, To: x, Label: document.Background})
			}
		}
	}
	return runs
}

// Prepare works out a state's costs, unless they are those of the last call.
func (e *Engine) Prepare(state document.State) (*Job, error) {
	if err := state.Settings.Validate(); err != nil {
		return nil, err
	}
	e.adopt(state.Source)
	job := &Job{State: state, Params: state.Settings.Params()}
	reuse := e.last != nil && sameCosts(e.last.State, state)
	if reuse {
		job.IDs, job.marks, job.maps = e.last.IDs, e.last.marks, e.last.maps
	} else if err := job.findLabels(slices.Concat(e.transparent, state.Scribbles.Runs())); err != nil {
		return nil, err
	}
	if job.Params.Threads = e.Threads; len(job.IDs) > 2 {
		job.Params.Alpha /= 2 // Potts counts each boundary twice
	}
	if err := limits.Check(state.Source.Width, state.Source.Height, len(job.IDs), job.Params); err != nil {
		return nil, err
	}
	if !reuse {
		var err error
		if job.maps, err = e.estimate(job); err != nil {
			return nil, err
		}
	}
	e.last = job
	return job, nil
}

func sameCosts(a, b document.State) bool {
	p, q := a.Settings, b.Settings
	return a.Scribbles == b.Scribbles && a.Box == b.Box && p.Similar == q.Similar && p.Edges == q.Edges && p.Phases == q.Phases && slices.Equal(p.Means, q.Means)
}

// findLabels numbers the labels in use from 0, as the solver wants them.
func (j *Job) findLabels(runs []cost.Run) error {
	var used [256]bool
	for _, r := range runs {
		used[r.Label] = true
	}
	for phase := range j.Settings.Phases {
		used[phase+1] = true
	}
	if !j.Box.Empty() {
		used[document.Background] = true
		used[document.Foreground] = used[document.Foreground] || !slices.Contains(used[document.Background+1:], true)
	}
	var position [256]uint8
	for id, inUse := range used {
		if inUse {
			position[id], j.IDs = uint8(len(j.IDs)), append(j.IDs, uint8(id))
		}
	}
	if len(j.IDs) < 2 {
		return &TooFewLabels{j.IDs}
	} else if len(j.IDs) > solver.MaxLabels {
		return fmt.Errorf("%d labels are in use, and there can be at most %d", len(j.IDs), solver.MaxLabels)
	}
	for k := range runs {
		runs[k].Label = position[runs[k].Label]
	}
	j.marks = cost.Marks{Labels: len(j.IDs), Background: slices.Index(j.IDs, document.Background), Runs: runs, Box: j.Box}
	if !j.Box.Empty() && !j.Box.Overlaps(image.Rect(0, 0, j.Source.Width, j.Source.Height)) {
		return errors.New("the box lies outside the image")
	}
	return nil
}

func (e *Engine) estimate(job *Job) (*cost.Maps, error) {
	s := job.Settings
	if s.Phases == 0 {
		e.Warm(job.Source)
		return e.strokes.Maps(job.marks, cost.Options{Similar: s.Similar, Edges: s.Edges})
	}
	if e.phases == nil {
		e.phases = cost.NewPhases(costImage(job.Source.AsShown()), e.Threads)
	}
	means := s.Means
	if len(means) == 0 {
		// The brightest is the foreground and the darkest the background.
		means = e.phases.Means(s.Phases)
		means = slices.Concat(means[s.Phases-1:], means[:s.Phases-1])
	}
	return e.phases.Maps(job.marks, means)
}
