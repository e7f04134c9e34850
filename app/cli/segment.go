package cli

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"scribblecut/app/export"
	"scribblecut/app/internal/limits"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

type segmenter struct {
	Program
	*options
	output, formatName, problemFolder string
	format                            export.Format
	export                            export.Options
	json                              bool
}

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
	s.flags.BoolVar(&s.export.Hard, "hard", false, "cutout: a hard edge instead of a matted one")
	s.flags.BoolVar(&s.export.Crop, "crop", false, "cutout: crop to the object")
	s.withImage().withMethod().withSolver()
	s.flags.StringVar(&s.problemFolder, "save-problem", "", "write costs.npy and weights.npy into this `folder`")
	s.flags.BoolVar(&s.json, "json", false, "print one line of JSON for each image")
	command.RunE = action(func(ctx context.Context, args []string) error { return s.run(ctx, args[0]) })
	return command
}

func (s *segmenter) run(ctx context.Context, input string) (err error) {
	if err := s.check(); err != nil {
		return err
	}
	if s.format, err = export.Named(s.formatName); err != nil {
		return wrongCall{err}
	}
	if s.output == "" {
		return wrongCallf("say where to write, with -o")
	}
	if safefile.IsDir(input) {
		return s.folder(ctx, input)
	}
	if _, err := os.Stat(input); err != nil {
		return safefile.Named(input, err)
	}
	if s.needsScribbles() && !project.HasProjectName(input) {
		return wrongCallf("an image needs --scribbles, --box or --phases")
	}
	scribbles, output := s.scribbles, s.output
	if safefile.IsDir(scribbles) {
		if scribbles, err = newPairing(scribbles).find(input); err != nil {
			return err
		}
	}
	if safefile.IsDir(output) {
		output = filepath.Join(output, s.format.FileName(input))
	}
	if err := safefile.Spare(output, input, scribbles); err != nil {
		return err
	}
	return s.one(ctx, input, scribbles, func(r *segment.Result, imagePath string) error {
		s.export.ImagePath = imagePath
		return s.format.Save(ctx, output, r, s.export)
	})
}

// one segments one input and hands the result to write.
func (s *segmenter) one(ctx context.Context, input, scribbles string, write func(r *segment.Result, imagePath string) error) error {
	start := time.Now()
	state, isProject, err := s.open(s.options, input, scribbles)
	if err != nil {
		return err
	}
	if s.problemFolder != "" {
		problem, _, err := segment.Problem(state, s.threads)
		if err != nil {
			return safefile.Named(input, err)
		} else if err := saveProblem(ctx, s.problemFolder, problem); err != nil {
			return err
		}
	}
	outcome, err := segment.Run(ctx, state, s.threads)
	if err != nil {
		return safefile.Named(input, err)
	}
	r := run{input, outcome.Problem, outcome.Job.Params, outcome.Solver.Kernel(), outcome.Report, start, outcome.Costs, outcome.Solve}
	if r.report.Status == solver.Diverged {
		return cmp.Or(s.summarise(r, s.json), safefile.Named(input, errDiverged))
	}
	result, imagePath := outcome.Result(r.report, s.format.NeedsField()), input
	if isProject {
		imagePath = ""
	}
	limits.Reclaim(len(result.Map)) // the solver's planes
	if err := write(result, imagePath); err != nil {
		return err
	}
	return s.summarise(r, s.json)
}
