package workspace

import (
	"context"
	"fmt"
	"io"

	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// Export writes the result for the document as it is now.
func (w *Workspace) Export(target Target, format export.Format, options export.Options) {
	if !w.editable() || w.putOff(func() { w.Export(target, format, options) }) {
		return
	}
	d := w.open
	asked := d.State
	options.Threads = w.config.Threads
	w.checkImage(func() {
		if d.Source.File != asked.Source.File { // the user has chosen the new image
			asked = d.State
		}
		if d.watch.differs == nil && safefile.IsFile(d.imagePath) {
			options.ImagePath = d.imagePath
		}
		w.confirmTarget(target, func(safefile.Stamp) { w.exportResult(asked, target.Path, format, options) })
	})
}

func (w *Workspace) exportResult(state document.State, path string, format export.Format, options export.Options) {
	var report solver.Report
	w.startTask("Exporting", func(ctx context.Context, _ func(float64)) error {
		result, err := w.config.resultFor(ctx, state, format.NeedsField)
		if err != nil {
			return err
		}
		report = result.Report
		return format.Save(ctx, path, result, options)
	}, func(err error) {
		w.exported(path, err)
		if err == nil && report.Status != solver.Converged {
			const advice = "For the final result, let it run to the end and export again."
			w.tell("Exported before it converged", fmt.Sprintf("The gap is still %.1e. %s", report.Gap, advice))
		}
	})
}

func (w *Workspace) exported(path string, err error) {
	if err != nil {
		w.fail(err)
	} else {
		w.message = "Exported " + path
	}
}

// ExportStrokes writes this page's strokes as a scribble file.
func (w *Workspace) ExportStrokes(target Target) {
	if w.editable() {
		state := w.open.State
		w.exportWith(target, func(ctx context.Context) error { return export.SaveStrokes(ctx, target.Path, state) })
	}
}

// ExportFile writes any other file that was made from the document.
func (w *Workspace) ExportFile(target Target, fill func(io.Writer) error) {
	w.exportWith(target, func(ctx context.Context) error { return safefile.Write(ctx, target.Path, fill) })
}

func (w *Workspace) exportWith(target Target, save func(context.Context) error) {
	if w.open == nil || w.loading {
		return
	}
	w.confirmTarget(target, func(safefile.Stamp) {
		write := func(ctx context.Context, _ func(float64)) error { return save(ctx) }
		w.startTask("Exporting", write, func(err error) { w.exported(target.Path, err) })
	})
}
