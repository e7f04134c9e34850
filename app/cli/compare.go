package cli

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"scribblecut/app/compare"
	"scribblecut/app/input"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

type comparer struct {
	Program
	*options
	files      *arrayFiles
	methods    []string
	tolerances []float64
	csv, plot  string
}

func (p Program) compareCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "compare (IMAGE | PROJECT | --costs C.npy)",
		Short: "Run the paper's methods on one problem and compare their convergence",
		Example: `  scribblecut compare photo.jpg --scribbles strokes.png --plot curves.svg
  scribblecut compare brain.png --phases 4 --tolerances 1e-4,1e-5 --csv curves.csv`,
		Args: cobra.MaximumNArgs(1),
	}
	c := &comparer{Program: p, options: newOptions(command)}
	c.flags.StringSliceVar(&c.methods, "methods", methodNames(), "the `methods` to run")
	c.complete("methods", methodNames())
	c.flags.Float64SliceVar(&c.tolerances, "tolerances", nil, "the table's `tolerances` (default 1e-3,1e-4)")
	c.flags.StringVar(&c.csv, "csv", "", "write every curve to this `file`")
	c.flags.StringVar(&c.plot, "plot", "", "draw the curves in this .png or .svg `file`")
	c.files = c.withArrays()
	c.withImage().withSolver()
	command.RunE = action(c.run)
	return command
}

func (c *comparer) plotFormat() string {
	return strings.ToLower(strings.TrimPrefix(filepath.Ext(c.plot), "."))
}

func (c *comparer) setup(args []string) (setup compare.Setup, err error) {
	if c.tolerances == nil {
		c.tolerances = []float64{1e-3, 1e-4}
	}
	setup.Tolerances, setup.Methods = slices.Sorted(slices.Values(c.tolerances)), make([]solver.Method, len(c.methods))
	slices.Reverse(setup.Tolerances)
	for k, name := range c.methods {
		if err := setup.Methods[k].UnmarshalText([]byte(name)); err != nil {
			return setup, wrongCall{err}
		}
	}
	switch {
	case (len(args) == 1) == (c.files.costs != ""):
		return setup, wrongCallf("give either an image or --costs")
	case len(args) == 1 && c.needsScribbles() && !project.HasProjectName(args[0]):
		return setup, wrongCallf("an image needs --scribbles, --box or --phases, or else --prior or --model")
	case slices.ContainsFunc(c.tolerances, func(t float64) bool { return !(t > 0 && t < 1) }):
		return setup, wrongCallf("tolerances must be above 0 and below 1")
	case c.plot != "" && c.plotFormat() != "png" && c.plotFormat() != "svg":
		return setup, wrongCallf("--plot must end in .png or .svg")
	}
	return setup, c.check()
}

func (c *comparer) problem(ctx context.Context, request input.Request) (problem solver.Volume, params solver.Params, err error) {
	if request.Path == "" {
		problem, err = c.files.read(c.params())
		return problem, c.params(), err
	}
	opened, err := input.Read(request)
	if err != nil {
		return problem, params, err
	}
	for _, note := range opened.Notes {
		c.sayf("%s", note)
	}
	if opened.Source.Pages > 1 {
		c.sayf("%s", opened.PageNote(request.Path))
	}
	recogniser, err := c.recogniser()
	if err == nil {
		opened.State, err = input.Recognise(ctx, recogniser, opened.State)
	}
	if err != nil {
		return problem, params, err
	}
	problem, params, err = segment.Problem(ctx, opened.State, c.threads)
	return problem, params, safefile.Named(request.Path, err)
}

func (c *comparer) run(ctx context.Context, args []string) error {
	setup, err := c.setup(args)
	if err == nil {
		err = c.learn(ctx)
	}
	if err != nil {
		return err
	}
	request := c.request("")
	if len(args) > 0 {
		request.Path = args[0]
	}
	sources := input.SourcesOf(request)
	sources.Add(c.files.costs, c.files.weights)
	if err := cmp.Or(sources.Spare(c.csv), sources.Spare(c.plot)); err != nil {
		return err
	}

	problem, params, err := c.problem(ctx, request)
	if err != nil {
		return err
	}
	setup.Params = params
	bar := c.progressBar(len(setup.Methods))
	result, err := compare.Run(ctx, problem, setup, func(soFar compare.Comparison) { _ = bar.Set(len(soFar.Curves)) })
	_ = bar.Finish() // a bar that cannot be drawn stops no work
	if err != nil {
		return safefile.Named(cmp.Or(request.Path, c.files.String()), err)
	}
	err = result.WriteText(c.Stdout)
	if err == nil && c.csv != "" {
		err = safefile.Write(ctx, c.csv, result.WriteCSV)
	}
	if err == nil && c.plot != "" {
		err = safefile.Write(ctx, c.plot, func(w io.Writer) error { return result.WritePlot(w, c.plotFormat()) })
	}
	return err
}
