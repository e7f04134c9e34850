// Package cli is the command line. docs/command-line.md describes it.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"scribblecut/app/input"
	"scribblecut/app/internal/limits"
	"scribblecut/app/network"
	"scribblecut/internal/guard"
)

// A Launch is what the window starts with.
type Launch struct {
	input.Request
	Threads int
	Model   string // the path of one that was asked for
}

// A Program is the command line with its surroundings.
type Program struct {
	Version        string
	OpenWindow     func(context.Context, Launch) error // nil in a build without one
	Alert          func(error)                         // also gets an error that keeps the window from opening; may be nil
	BeforeNetwork  func()                              // is called before any work that may run the optional network; may be nil
	Stdout, Stderr io.Writer
}

// failure is an error of the work itself. Any other error is a wrong call.
type failure struct{ error }

// wrongCall is a usage error found once a command is running.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

// Run carries out the arguments and returns the exit code.
func (p Program) Run(args []string) int {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the process at once
	limits.SpareSmallHeaps()
	root := p.windowCommand()
	root.AddCommand(p.segmentCommand(), p.solveCommand(), p.compareCommand())
	root.PersistentPreRun = func(command *cobra.Command, _ []string) {
		if p.BeforeNetwork != nil && mayRunNetwork(command) {
			p.BeforeNetwork()
		}
	}
	root.SetArgs(append([]string{}, args...))
	root.SetOut(p.Stdout)
	root.SetErr(p.Stderr)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return 0
	}
	if ctx.Err() != nil {
		p.sayf("interrupted")
		return 1
	}
	p.sayf("%v", err)
	if command == root && p.Alert != nil {
		p.Alert(err)
	}
	_, failed := errors.AsType[failure](err)
	if failed {
		return 1
	}
	fmt.Fprintf(p.Stderr, "Run '%s --help' for usage.\n", command.CommandPath())
	return 2
}

// mayRunNetwork holds for a command that names a model, and for the window if one is installed.
func mayRunNetwork(command *cobra.Command) bool {
	if command.Flags().Changed("model") {
		return true
	}
	if command.HasParent() {
		return false
	}
	_, err := network.Find(network.Auto)
	return err == nil
}

func (p Program) sayf(format string, args ...any) {
	fmt.Fprintf(p.Stderr, "scribblecut: "+format+"\n", args...)
}

// action makes a command's errors failures, unless they are wrong calls.
func action(run func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		err := guard.Run(func() error { return run(command.Context(), args) })
		_, wrong := errors.AsType[wrongCall](err)
		if err == nil || wrong {
			return err
		}
		return failure{err}
	}
}

func (p Program) windowCommand() *cobra.Command {
	cobra.MousetrapHelpText = "" // a double click in Explorer opens the window
	command := &cobra.Command{
		Use:     "scribblecut [IMAGE | PROJECT | FOLDER]",
		Short:   "Paint a few strokes on an image and watch it segment",
		Long:    "Paint a few strokes on an image and watch it segment.\nWith no command the window opens; with no argument it shows a sample.",
		Version: p.Version, Args: cobra.MaximumNArgs(1), SilenceErrors: true, SilenceUsage: true,
	}
	o := newOptions(command).withSolver().withMethod().withImage()
	command.RunE = action(func(ctx context.Context, args []string) error {
		if err := o.check(); err != nil {
			return err
		}
		if p.OpenWindow == nil {
			return wrongCallf("this build has no window; use segment, solve or compare")
		}
		if err := o.learn(ctx); err != nil {
			return err
		}
		launch := Launch{Request: o.request(""), Threads: o.threads}
		if len(args) > 0 {
			launch.Path = args[0]
		}
		if o.model != "" {
			path, err := network.Find(o.model)
			if err != nil {
				return err
			}
			launch.Model = path
		}
		return p.OpenWindow(ctx, launch)
	})
	return command
}
