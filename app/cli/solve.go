package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

	"scribblecut/app/batch"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

func (p Program) solveCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "solve --costs C.npy [--weights W.npy] -o U.npy",
		Short: "Minimise the energy for your own cost maps",
		Args:  cobra.NoArgs,
	}
	o := newOptions(command)
	files := o.withArrays()
	o.withSpacing()
	output := o.flags.StringP("output", "o", "", ".npy `file` for u, float32 of the costs' shape")
	o.withMethod().withSolver()
	asJSON := o.flags.Bool("json", false, "print a line of JSON")
	command.RunE = action(func(ctx context.Context, _ []string) error {
		if err := o.check(); err != nil {
			return err
		}
		if files.costs == "" || *output == "" {
			return wrongCallf("solve needs --costs and -o")
		}
		if err := safefile.Spare(*output, files.costs, files.weights); err != nil {
			return err
		}
		return p.solve(ctx, files, o.params(), *output, *asJSON)
	})
	return command
}

func (p Program) solve(ctx context.Context, files *arrayFiles, params solver.Params, output string, asJSON bool) error {
	start := time.Now()
	problem, err := files.read(params)
	if err != nil {
		return err
	}
	facts := segment.Summary{Width: problem.Width, Height: problem.Height, Depth: problem.Depth, LabelCount: problem.Labels, Params: params}
	facts.Costs = time.Since(start)

	tiles, err := problem.Tiled(params.Threads)
	if err != nil {
		return safefile.Named(files.String(), err)
	}
	s, err := solver.NewTiled(ctx, tiles, params, nil)
	if err != nil {
		return err
	}
	facts.Report = s.Run(ctx)
	facts.Kernel = s.Kernel()
	facts.Solve = time.Since(start) - facts.Costs
	if facts.Report.Status == solver.Diverged {
		return cmp.Or(p.summarise(files.costs, start, facts, asJSON), safefile.Named(files.costs, batch.ErrDiverged))
	}

	if err := writeArray(ctx, output, s.Field(problem.Costs), shapeOf(problem)...); err != nil {
		return err
	}
	return p.summarise(files.costs, start, facts, asJSON)
}
