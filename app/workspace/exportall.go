package workspace

import (
	"context"
	"fmt"
	"strings"

	"scribblecut/app/export"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// mostListed bounds the lines about single files in a question.
const mostListed = 6

// ExportAll saves the open image, and exports every image of the folder that is
// finished. With phases, which need no strokes, it exports every image.
func (w *Workspace) ExportAll(target string, format export.Format, options export.Options) {
	if w.folder == nil {
		w.Say("Open a folder first.")
		return
	}
	view := *w.folder.view
	job := Job{Target: target, Format: format, Options: options, Threads: w.config.Threads, Changed: StoredImage, members: &view.Folder}
	w.depart(func() { w.planExport(job, view.Names, w.open.Settings.Phases > 0) })
}

func (w *Workspace) planExport(job Job, names []string, everyImage bool) {
	var changed, existing []string
	w.startTask("Checking the images", func(ctx context.Context, progress func(float64)) error {
		all := progressOf(*job.members, names)
		for k, finished := range all.Finished {
			progress(float64(k) / float64(len(names)))
			if finished || everyImage {
				job.Requests = append(job.Requests, Request{Path: job.members.ImagePath(names[k]), Name: names[k]})
			}
			if all.Started[k] && !finished && !everyImage {
				job.leftOut = append(job.leftOut, names[k]+": left out, since its strokes give no result yet")
			}
			if finished && hasChanged(*job.members, names[k]) {
				changed = append(changed, names[k])
			}
			if ctx.Err() != nil {
				return ctx.Err()
			}
		}
		existing = job.existing()
		return nil
	}, func(err error) {
		switch {
		case err != nil:
			w.fail(err)
		case len(changed) > 0:
			w.askAboutImages(job, changed, existing)
		default:
			w.confirmExport(job, existing)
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
	o, _ := Read(Request{Path: folder.ProjectPath(name)})
	return o.Changed != nil
}

func (w *Workspace) askAboutImages(job Job, changed, existing []string) {
	use := func(which ImageChoice) func() {
		return func() {
			job.Changed = which
			w.confirmExport(job, existing)
		}
	}
	text := "These have changed since their strokes were painted:\n" + listed(changed) +
		"\nThe results can be those of the old images, which the projects hold, or of the new ones, with the strokes scaled to fit."
	w.ask("Some images have changed", text, choice{text: "Cancel"},
		choice{"Use the old", use(StoredImage)}, choice{"Use the new", use(CurrentImage)})
}

func listed(lines []string) string {
	if len(lines) <= mostListed {
		return strings.Join(lines, "\n")
	}
	return fmt.Sprintf("%s\nand %d more", strings.Join(lines[:mostListed], "\n"), len(lines)-mostListed)
}

func (w *Workspace) confirmExport(job Job, existing []string) {
	if len(existing) == 0 {
		w.runExport(job)
		return
	}
	w.ask("Replace the files?", fmt.Sprintf("%d of the files already exist in %s:\n%s", len(existing), job.Target, listed(existing)),
		choice{text: "Cancel"}, choice{"Replace", func() { w.runExport(job) }})
}

func (w *Workspace) runExport(job Job) {
	done := 0
	problems := job.leftOut
	w.startTask("Exporting all", func(ctx context.Context, progress func(float64)) error {
		job.members.MarkResults(job.Target)
		return job.Run(ctx, func(o Outcome) {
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
		w.message = fmt.Sprintf("Exported %d images to %s", done, job.Target)
		if err != nil {
			w.fail(err)
		} else if len(problems) > 0 {
			w.tell(fmt.Sprintf("%d exported, %d with problems", done, len(problems)), listed(problems))
		}
	})
}
