package cli

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"scribblecut/app/annotation"
	"scribblecut/app/batch"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

type segmenter struct {
	Program
	*options
	output, formatName, problemFolder string
	changedImage                      string
	export                            export.Options
	json                              bool
	imported                          annotation.Tally
}

var imageChoices = []string{string(input.StoredImage), string(input.CurrentImage)}

func (p Program) segmentCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "segment (IMAGE | PROJECT | FOLDER) -o OUT",
		Short: "Segment an image, a project or a folder of them",
		Example: `  scribblecut segment photo.jpg --scribbles strokes.png -o labels.png
  scribblecut segment photo.jpg --box 40,30,200,150 --format cutout -o cutout.png
  scribblecut segment images --scribbles strokes --format coco -o coco.json`,
		Args: cobra.ExactArgs(1),
	}
	s := &segmenter{Program: p, options: newOptions(command)}
	s.flags.StringVarP(&s.output, "output", "o", "", "`file` or folder to write")
	s.flags.StringVar(&s.formatName, "format", "labels", strings.Join(export.Names(), ", "))
	s.complete("format", export.Names())
	s.flags.BoolVar(&s.recursive, "recursive", false, "take subfolders too; scribbles, priors and outputs mirror the tree")
	s.withFinish()
	s.flags.BoolVar(&s.export.Crop, "crop", false, "cutout: crop to the object")
	s.flags.Float64Var(&s.export.Validation, "validation", 0,
		"yolo, voc: hold this `share` of the images out of training, where no split is given")
	s.flags.Uint64Var(&s.export.Seed, "seed", 0, "chooses those images")
	s.withImage().withMethod().withSolver()
	s.flags.StringVar(&s.changedImage, "changed-image", "", "where a project's image has changed on disk, use the stored or the current one")
	s.complete("changed-image", imageChoices)
	s.flags.BoolVar(&s.recompute, "recompute", false, "solve a project afresh, in place of the result that it has saved")
	s.flags.StringVar(&s.problemFolder, "save-problem", "", "write costs.npy and weights.npy into this `folder`")
	s.flags.BoolVar(&s.json, "json", false, "print one line of JSON for each image")
	command.RunE = action(func(ctx context.Context, args []string) error { return s.run(ctx, args[0]) })
	return command
}

func (s *segmenter) run(ctx context.Context, path string) error {
	job, err := s.job()
	if err == nil {
		err = s.learn(ctx)
	}
	if err != nil {
		return err
	}
	if s.teacher != nil {
		for _, note := range s.teacher.Notes {
			s.sayf("%s", note)
		}
	}
	if (input.Request{Path: path, Reading: s.reading()}).IsFolderOfImages() {
		return s.folder(ctx, path, job)
	}
	return s.file(ctx, path, job)
}

// job checks the flags, and returns a job that lacks only its requests.
func (s *segmenter) job() (job batch.Job, err error) {
	if err := s.check(); err != nil {
		return job, err
	}
	format, err := export.Named(s.formatName)
	switch {
	case err != nil:
		return job, wrongCall{err}
	case !(s.export.Validation >= 0 && s.export.Validation < 1):
		return job, wrongCallf("--validation is %v; it must be from 0 to below 1", s.export.Validation)
	case s.output == "":
		return job, wrongCallf("say where to write, with -o")
	case s.changedImage != "" && !slices.Contains(imageChoices, s.changedImage):
		return job, wrongCallf("--changed-image is %q; it must be %s", s.changedImage, strings.Join(imageChoices, " or "))
	}

	job = batch.Job{Target: s.output, Format: format, Options: s.export, Threads: s.threads, Measure: s.json}
	job.Changed = input.ImageChoice(s.changedImage)
	job.Recogniser, err = s.recogniser()
	return job, err
}

func (s *segmenter) file(ctx context.Context, path string, job batch.Job) error {
	if _, err := os.Stat(path); err != nil {
		return safefile.Named(path, err)
	}
	if s.needsScribbles() && !project.HasProjectName(path) {
		return wrongCallf("an image needs --scribbles, --box or --phases, or else --prior or --model")
	}

	job.Requests = []input.Request{s.request(path)}
	job.OneFile = true
	switch {
	case job.Format.IsDataSet:
	case safefile.IsDir(job.Target) && job.Format.IsJoint():
		job.Target = filepath.Join(job.Target, export.Stems([]string{filepath.Base(path)})[0]+job.Format.Extension)
	case safefile.IsDir(job.Target):
		job.OneFile = false
		job.OnePage = true
	case !s.flags.Changed("format"):
		job.Format = export.For(job.Target)
	}
	if s.problemFolder != "" {
		job.BeforeSolving = func(state document.State, sources *safefile.Sources) error {
			problem, _, err := segment.Problem(ctx, state, s.threads)
			if err != nil {
				return safefile.Named(path, err)
			}
			return saveProblem(ctx, s.problemFolder, problem, sources)
		}
	}

	var failure error
	err := job.Run(ctx, func(o batch.Outcome) { failure = s.tell(o) })
	if failure == nil {
		s.tellImported()
	}
	return cmp.Or(err, failure)
}

func (s *segmenter) tellImported() {
	if line := s.imported.String(); line != "" {
		s.sayf("%s", line)
	}
}

// tell prints an outcome's notes and summary, and returns its error.
func (s *segmenter) tell(o batch.Outcome) error {
	s.imported.Add(o.Imported)
	for _, note := range o.Notes {
		s.sayf("%s", note)
	}
	if o.Err != nil && !errors.Is(o.Err, batch.ErrDiverged) {
		return o.Err
	}
	return cmp.Or(s.summarise(o.Input, o.Start, o.Summary, s.json), o.Err)
}
