package session

import (
	"context"

	"scribblecut/app/document"
)

// A Dab is one click of a brush. The zero value is none.
type Dab struct {
	At       document.Point
	Diameter float64
	Label    uint8
}

// hoverFrame shows what the dab under the pointer would select, or is nil.
func (w *worker) hoverFrame(ctx context.Context) *Frame {
	dab, state := w.now.Hover, w.now.state
	if dab == (Dab{}) || state.Drawing() || w.now.Layer != NoLayer {
		return nil
	}
	state.Scribbles = state.Scribbles.Paint(dab.At, dab.At, dab.Diameter, dab.Label)
	state.Outlined = false
	job, err := w.engine.Prepare(ctx, state)
	if err != nil {
		return nil
	}
	labels, ok := job.WithPlain(false).Sketch(ctx)
	if !ok {
		return nil
	}
	return &Frame{State: state, Width: labels.Width(), Height: labels.Height(), Depth: 1, Preview: true, Map: labels.Labels, IDs: job.IDs}
}
