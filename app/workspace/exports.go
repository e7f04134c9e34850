package workspace

import (
	"context"
	"fmt"
	"io"
	"strings"

	"scribblecut/app/animation"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// The exporter writes the results of the open document or folder.
type exporter struct{ w *Workspace }

// Export writes the result for the document as it is now.
func (ex *exporter) Export(target Target, format export.Format, options export.Options) {
	if !ex.w.editable() || ex.w.putOff(func() { ex.Export(target, format, options) }) {
		return
	}
	d := ex.w.open
	asked := d.State
	options.Animate = animation.On(ex.w.config.Threads)
	ex.w.checkImage(func() {
		if d.Source.File != asked.Source.File { // the user has chosen the new image
			asked = d.State
		}
		if d.watch.differs == nil && safefile.IsFile(d.ImagePath) {
			options.ImagePath = d.ImagePath
		}
		ex.w.confirmTarget(target, func(safefile.Stamp) { ex.exportResult(asked, target.Path, format, options) })
	})
}

func (ex *exporter) exportResult(state document.State, path string, format export.Format, options export.Options) {
	var report solver.Report
	var losses []string
	ex.w.startTask("Exporting", func(ctx context.Context, _ func(float64)) error {
		result, err := ex.w.config.resultFor(ctx, state, format.NeedsField)
		if err != nil {
			return err
		}
		report, losses = result.Report, format.Losses(path, result)
		return format.Save(ctx, path, result, options)
	}, func(err error) {
		ex.exported(path, err)
		if err == nil && losses != nil {
			ex.w.message += "; " + strings.Join(losses, "; ")
		}
		if err == nil && report.Status != solver.Converged {
			const advice = "For the final result, let it run to the end and export again."
			ex.w.tell("Exported before it converged", fmt.Sprintf("The gap is still %.1e. %s", report.Gap, advice))
		}
	})
}

func (ex *exporter) exported(path string, err error) {
	if err != nil {
		ex.w.fail(err)
	} else {
		ex.w.message = "Exported " + path
	}
}

// ExportStrokes writes this page's strokes as a scribble file.
func (ex *exporter) ExportStrokes(target Target) {
	if ex.w.editable() {
		state := ex.w.open.State
		ex.exportWith(target, func(ctx context.Context) error { return export.SaveStrokes(ctx, target.Path, state) })
	}
}

// ExportFile writes any other file that was made from the document.
func (ex *exporter) ExportFile(target Target, fill func(io.Writer) error) {
	ex.exportWith(target, func(ctx context.Context) error { return safefile.Write(ctx, target.Path, fill) })
}

func (ex *exporter) exportWith(target Target, save func(context.Context) error) {
	if ex.w.open == nil || ex.w.loading {
		return
	}
	ex.w.confirmTarget(target, func(safefile.Stamp) {
		write := func(ctx context.Context, _ func(float64)) error { return save(ctx) }
		ex.w.startTask("Exporting", write, func(err error) { ex.exported(target.Path, err) })
	})
}
