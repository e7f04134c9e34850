package cli

import (
	"cmp"
	"context"
	"time"

	"github.com/spf13/cobra"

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
	output := o.flags.StringP("output", "o", "", ".npy `file` for u, float32 of the costs' shape")
	o.withMethod().withSolver()
	asJSON := o.flags.Bool("json", false, "print a line of JSON")
	command.RunE = action(func(ctx context.Context, _ []string) error {
		if err := o.check(); err != nil {
			return err
		} else if files.costs == "" || *output == "" {
			return wrongCallf("solve needs --costs and -o")
		} else if err := safefile.Spare(*output, files.costs, files.weights); err != nil {
			return err
		}
		return p.solve(ctx, files, o.params(), *output, *asJSON)
	})
	return command
}

func (p Program) solve(ctx context.Context, files *arrayFiles, params solver.Params, output string, asJSON bool) (err error) {
	r := run{input: files.costs, params: params, start: time.Now()}
	if r.problem, err = files.read(params); err != nil {
		return err
	}
	r.costs = time.Since(r.start)
	s, err := solver.New(r.problem, params)
	if err != nil {
		return safefile.Named(files.String(), err)
	}
	r.report, r.kernel = s.Run(ctx), s.Kernel()
	r.solve = time.Since(r.start) - r.costs
	if r.report.Status == solver.Diverged {
		return cmp.Or(p.summarise(r, asJSON), safefile.Named(files.costs, errDiverged))
	}
	if err := writeArray(ctx, output, s.Field(r.problem.Costs), r.problem.Labels, r.problem.Height, r.problem.Width); err != nil {
		return err
	}
	return p.summarise(r, asJSON)
}
