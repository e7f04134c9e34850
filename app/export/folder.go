package export

import (
	"context"
	"fmt"
	"os"

	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// A FolderJob exports every image of a labelled folder that has saved work, or
// with phases, which need no strokes, every image.
type FolderJob struct {
	Folder  *project.Folder
	Shared  project.Shared
	Target  string
	Format  Format
	Options Options
	Threads int
}

func (j FolderJob) plan() (batch *Batch, images []int, err error) {
	var inputs []string
	for k, finished := range j.Folder.Finished() {
		if inputs = append(inputs, j.Folder.ImagePath(k), j.Folder.ProjectPath(k)); finished || j.Shared.Settings.Phases > 0 {
			images = append(images, k)
		}
	}
	batch, err = NewBatch(j.Target, j.Format, j.Options, inputs)
	return batch, images, err
}

// Existing counts the files that Run would replace.
func (j FolderJob) Existing() int {
	batch, images, _ := j.plan() // Run reports the error
	found := map[string]bool{}
	for _, k := range images {
		path := batch.Path(j.Folder.ImagePath(k))
		if _, err := os.Stat(path); err == nil {
			found[path] = true
		}
	}
	return len(found)
}

// Run exports the images, going on after one that fails. It returns how many
// were written, and a line for each that failed or did not converge.
func (j FolderJob) Run(ctx context.Context, progress func(share float64)) (done int, problems []string, err error) {
	batch, images, err := j.plan()
	if err != nil {
		return 0, nil, err
	}
	for n, k := range images {
		progress(float64(n) / float64(len(images)))
		status, err := j.export(ctx, batch, k)
		if ctx.Err() != nil {
			return done, problems, ctx.Err()
		} else if err != nil {
			problems = append(problems, err.Error())
		} else if done++; status != solver.Converged {
			problems = append(problems, fmt.Sprintf("%s: exported, but not converged", j.Folder.Names[k]))
		}
	}
	return done, problems, batch.Finish(ctx)
}

func (j FolderJob) export(ctx context.Context, batch *Batch, k int) (solver.Status, error) {
	p, err := j.Folder.Open(k, j.Shared)
	if err != nil {
		return 0, err
	}
	path := j.Folder.ImagePath(k)
	outcome, err := segment.Run(ctx, p.State, j.Threads)
	if err != nil {
		return 0, safefile.Named(path, err)
	}
	return outcome.Report.Status, batch.Add(ctx, path, path, outcome.Result(outcome.Report, j.Format.NeedsField()))
}
