package workspace

import (
	"context"
	"fmt"
	"strings"

	"scribblecut/app/batch"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// mostListed bounds the lines about single files in a question.
const mostListed = 6

// A folderExport is a job, with a line for each image that has work but is not in it.
type folderExport struct {
	batch.Job
	leftOut []string
}

// ExportAll saves the open image, and exports every image of the folder that is
// finished. With phases, which need no strokes, it exports every image.
func (ex *exporter) ExportAll(target string, format export.Format, options export.Options) {
	if ex.w.folder == nil {
		ex.w.Say("Open a folder first.")
		return
	}
	view := *ex.w.folder.view
	job := folderExport{Job: batch.Job{Target: target, Format: format, Options: options, Threads: ex.w.config.Threads}}
	job.Changed, job.Members = input.StoredImage, &view.Folder
	ex.w.depart(func() { ex.planExport(job, view.Names, ex.w.open.Settings.Phases > 0) })
}

func (ex *exporter) planExport(job folderExport, names []string, everyImage bool) {
	var changed, existing []string
	ex.w.startTask("Checking the images", func(ctx context.Context, progress func(float64)) error {
		all := progressOf(*job.Members, names)
		for k, finished := range all.Finished {
			progress(float64(k) / float64(len(names)))
			if finished || everyImage {
				job.Requests = append(job.Requests, input.Request{Path: job.Members.ImagePath(names[k]), Name: names[k]})
			}
			if all.Started[k] && !finished && !everyImage {
				job.leftOut = append(job.leftOut, names[k]+": left out, since its strokes give no result yet")
			}
			if finished && hasChanged(*job.Members, names[k]) {
				changed = append(changed, names[k])
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		existing = job.Existing()
		return nil
	}, func(err error) {
		switch {
		case err != nil:
			ex.w.fail(err)
		case len(changed) > 0:
			ex.askAboutImages(job, changed, existing)
		default:
			ex.confirmExport(job, existing)
		}
	})
}

// hasChanged reads a project whole only if its image's bytes differ from those on disk.
func hasChanged(folder project.Folder, name string) bool {
	summary, _ := project.Summarise(folder.ProjectPath(name)) // the export tells of damage
	onDisk, _ := safefile.FingerprintAt(folder.ImagePath(name))
	if onDisk == summary.Image {
		return false
	}
	o, _ := input.Read(input.Request{Path: folder.ProjectPath(name)})
	return o.Changed != nil
}

func (ex *exporter) askAboutImages(job folderExport, changed, existing []string) {
	use := func(which input.ImageChoice) func() {
		return func() {
			job.Changed = which
			ex.confirmExport(job, existing)
		}
	}
	text := "These have changed since their strokes were painted:\n" + listed(changed) +
		"\nThe results can be those of the old images, which the projects hold, or of the new ones, with the strokes scaled to fit."
	ex.w.ask("Some images have changed", text, choice{text: "Cancel"},
		choice{"Use the old", use(input.StoredImage)}, choice{"Use the new", use(input.CurrentImage)})
}

func listed(lines []string) string {
	if len(lines) <= mostListed {
		return strings.Join(lines, "\n")
	}
	return fmt.Sprintf("%s\nand %d more", strings.Join(lines[:mostListed], "\n"), len(lines)-mostListed)
}

func (ex *exporter) confirmExport(job folderExport, existing []string) {
	if len(existing) == 0 {
		ex.runExport(job)
		return
	}
	ex.w.ask("Replace the files?", fmt.Sprintf("%d of the files already exist in %s:\n%s", len(existing), job.Target, listed(existing)),
		choice{text: "Cancel"}, choice{"Replace", func() { ex.runExport(job) }})
}

func (ex *exporter) runExport(job folderExport) {
	done := 0
	problems := job.leftOut
	ex.w.startTask("Exporting all", func(ctx context.Context, progress func(float64)) error {
		job.Members.MarkResults(job.Target)
		return job.Run(ctx, func(o batch.Outcome) {
			progress(float64(o.Index+1) / float64(len(job.Requests)))
			if o.Err != nil {
				problems = append(problems, o.Err.Error())
				return
			}
			done++
			problems = append(problems, o.Notes...)
			if o.Report.Status != solver.Converged {
				problems = append(problems, o.Input+": exported, but not converged")
			}
		})
	}, func(err error) {
		ex.w.message = fmt.Sprintf("Exported %d images to %s", done, job.Target)
		if err != nil {
			ex.w.fail(err)
		} else if len(problems) > 0 {
			ex.w.tell(fmt.Sprintf("%d exported, %d with problems", done, len(problems)), listed(problems))
		}
	})
}
