package ui

import (
	"context"
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"scribblecut/app/export"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

const prefFormat = "format"

// formatChoice is the part of an export form that picks the format.
type formatChoice struct {
	format  export.Format
	options export.Options
	items   []*widget.FormItem
}

func newFormatChoice(name string, changed func(old, now export.Format)) *formatChoice {
	formats := export.Formats()
	var titles []string
	for _, f := range formats {
		titles = append(titles, f.Title)
	}
	first := max(slices.Index(export.Names(), name), 0)
	c := &formatChoice{format: formats[first]}
	hard, crop := widget.NewCheck("Hard edge", func(on bool) { c.options.Hard = on }), widget.NewCheck("Crop to the object", func(on bool) { c.options.Crop = on })
	choice := widget.NewSelect(titles, func(title string) {
		old := c.format
		c.format = formats[slices.Index(titles, title)]
		setVisible(hard, c.format.Name == "cutout")
		setVisible(crop, c.format.Name == "cutout")
		changed(old, c.format)
	})
	choice.SetSelectedIndex(first)
	c.items = []*widget.FormItem{widget.NewFormItem("Format", choice), widget.NewFormItem("", container.NewHBox(hard, crop, widget.NewLabel("")))}
	return c
}

func (e *editor) exportDefault() {
	if e.folder != nil {
		e.exportAll()
	} else {
		e.exportInLastFormat()
	}
}

func (e *editor) exportInLastFormat() {
	e.exportAs(e.app.Preferences().StringWithFallback(prefFormat, "cutout"))
}

func (e *editor) exportAs(format string) {
	if e.doc == nil {
		return
	}
	stem := safefile.Stem(e.doc.Source.Name)
	usualName := func(f export.Format) string { return stem + "-" + f.Name + f.Extension }
	name := newField("")
	choice := newFormatChoice(format, func(old, now export.Format) {
		if name.Text == "" || name.Text == usualName(old) {
			name.SetText(usualName(now))
		} else {
			name.SetText(strings.TrimSuffix(name.Text, old.Extension) + now.Extension)
		}
	})
	choice.options.ImagePath = e.file.imagePath
	e.askPath("Export", name, func() string { return choice.format.Extension }, choice.items, e.file.inputs(), func(path string) {
		e.app.Preferences().SetString(prefFormat, choice.format.Name)
		e.exportTo(path, choice.format, choice.options)
	})
}

func (e *editor) exportTo(path string, format export.Format, options export.Options) {
	var result *segment.Result
	source := e.doc.Source
	e.withProgress("Exporting", func(ctx context.Context, _ func(float64)) (err error) {
		if result, err = e.session.Await(ctx, format.NeedsField()); err != nil {
			return err
		} else if result.Source != source {
			return errors.New("another image was opened before the result was ready, so nothing was exported")
		}
		return format.Save(ctx, path, result, options)
	}, func(err error) {
		if err != nil {
			e.showError(err)
			return
		}
		if e.status.say("Exported " + path); result.Report.Status != solver.Converged {
			e.showMessage("Exported before it converged", fmt.Sprintf("The gap is still %.1e. For the final result, let it run at full speed and export again.", result.Report.Gap))
		}
	})
}

func (e *editor) exportScribbles() {
	if e.doc == nil {
		return
	}
	name := newField(safefile.Stem(e.doc.Source.Name) + "-scribbles.png")
	e.askPath("Export strokes", name, func() string { return ".png" }, nil, e.file.inputs(), func(path string) {
		state := e.doc.State
		e.write(path, func(w io.Writer) error { return state.WriteIndexed(w, state.Scribbles.Dense()) })
	})
}

func (e *editor) write(path string, fill func(io.Writer) error) {
	e.background(func() error { return safefile.Write(e.ctx, path, fill) }, func(err error) {
		if err != nil {
			e.showError(err)
		} else {
			e.status.say("Exported " + path)
		}
	})
}

func (e *editor) exportAll() {
	if e.folder == nil {
		e.status.say("Open a folder first.")
		return
	}
	target, targetItem := e.folderField(filepath.Join(e.folder.Path, "export"))
	choice := newFormatChoice("labels", func(_, _ export.Format) {})
	e.ask("Export all finished images", "Export", append([]*widget.FormItem{targetItem}, choice.items...), target, func() {
		e.afterSaving(func() {
			job := export.FolderJob{Folder: e.folder.Folder, Shared: e.shared(), Target: target.Text, Format: choice.format, Options: choice.options, Threads: e.threads}
			existing := 0
			e.background(func() error { existing = job.Existing(); return nil }, func(error) {
				if existing == 0 {
					e.runExport(job)
					return
				}
				e.question("Replace the files?", paragraph(fmt.Sprintf("%d of the files already exist in %s.", existing, job.Target)),
					answer{text: "Cancel"}, answer{"Replace", func() { e.runExport(job) }})
			})
		})
	})
}

func (e *editor) shared() project.Shared {
	return project.Shared{Labels: e.doc.Labels, Settings: e.doc.Settings}
}

func (e *editor) runExport(job export.FolderJob) {
	const mostListed = 6
	var done int
	var problems []string
	e.withProgress("Exporting all", func(ctx context.Context, report func(float64)) (err error) {
		done, problems, err = job.Run(ctx, report)
		return err
	}, func(err error) {
		if e.status.say(fmt.Sprintf("Exported %d images to %s", done, job.Target)); err != nil {
			e.showError(err)
		} else if len(problems) > 0 {
			e.showMessage(fmt.Sprintf("%d exported, %d with problems", done, len(problems)), strings.Join(problems[:min(len(problems), mostListed)], "\n"))
		}
	})
}
