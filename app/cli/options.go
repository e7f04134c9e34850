package cli

import (
	"fmt"
	"image"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// options holds the flags that several commands share.
type options struct {
	command *cobra.Command
	flags   *pflag.FlagSet

	changes []func(*document.Settings) // one for each setting, active if its flag was given
	threads int

	scribbles, colourList, meanList string
	colours                         imageio.Colours
	means                           [][3]float32
	box                             []int
	page                            int
}

func newOptions(command *cobra.Command) *options {
	command.Flags().SortFlags = false
	return &options{command: command, flags: command.Flags()}
}

// setting defines a flag that, only if given, overrides a document's own setting.
func setting[T bool | int | float64](o *options, define func(string, T, string) *T, name string, field func(*document.Settings) *T, usage string) {
	defaults := document.DefaultSettings()
	value := define(name, *field(&defaults), usage)
	o.changes = append(o.changes, func(s *document.Settings) {
		if o.flags.Changed(name) {
			*field(s) = *value
		}
	})
}

func (o *options) complete(flag string, choices []string) {
	// It fails only for a flag that does not exist.
	_ = o.command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

func methodNames() (names []string) {
	for _, m := range solver.Methods() {
		name, _ := m.MarshalText() // all listed methods have a name
		names = append(names, string(name))
	}
	return names
}

func (o *options) withSolver() *options {
	type s = document.Settings
	number := o.flags.Float64
	setting(o, number, "alpha", func(s *s) *float64 { return &s.Alpha }, "weight of the boundary: more is smoother")
	setting(o, number, "c", func(s *s) *float64 { return &s.C }, "ADMM penalty (default automatic; 0.3 when plain)")
	setting(o, number, "rho", func(s *s) *float64 { return &s.Rho }, "relaxation of rpadmm2 and rpdrq, below 2")
	setting(o, o.flags.Int, "ramp", func(s *s) *int { return &s.Ramp }, "iterations over which rho rises from 1 (default constant)")
	setting(o, number, "r", func(s *s) *float64 { return &s.R }, "relaxation of rpadmm1, below 1.618034")
	setting(o, number, "tau", func(s *s) *float64 { return &s.Tau }, "step of rpdrq (default automatic; when plain 1, or 0.4 for Potts)")
	setting(o, o.flags.Int, "max-iter", func(s *s) *int { return &s.MaxIter }, "stop after this many iterations")
	o.flags.IntVar(&o.threads, "threads", 0, "threads to use (default all cores); the result is the same")
	return o
}

func (o *options) withMethod() *options {
	var method solver.Method
	o.flags.TextVar(&method, "method", solver.RPADMM2, "the `method`: "+strings.Join(methodNames(), ", "))
	o.complete("method", methodNames())
	o.changes = append(o.changes, func(s *document.Settings) {
		if o.flags.Changed("method") {
			s.Method = method
		}
	})
	setting(o, o.flags.Float64, "tol", func(s *document.Settings) *float64 { return &s.Tol }, "stop at this certified gap; 0 runs all of --max-iter")
	setting(o, o.flags.Bool, "plain", func(s *document.Settings) *bool { return &s.Plain }, "the paper's iteration on every pixel, with no shortcuts")
	setting(o, o.flags.Float64, "threshold", func(s *document.Settings) *float64 { return &s.Threshold }, "with two labels, the u above which a pixel takes the first")
	return o
}

func (o *options) withImage() *options {
	o.flags.StringVar(&o.scribbles, "scribbles", "", "scribble `file`, or a folder of them paired by stem")
	o.flags.StringVar(&o.colourList, "colors", "", "labels of scribble colours, such as '#0000ff=3,#ffffff=0'")
	o.flags.IntSliceVar(&o.box, "box", nil, "rectangle `x,y,w,h` round the object; needs no strokes")
	setting(o, o.flags.Float64, "similar", func(s *document.Settings) *float64 { return &s.Similar }, "from 0, this object (default), to 1, everything similar")
	setting(o, o.flags.Float64, "edges", func(s *document.Settings) *float64 { return &s.Edges }, "edge sensitivity, from 0 to 1")
	setting(o, o.flags.Int, "phases", func(s *document.Settings) *int { return &s.Phases }, "split into `N` intensities or colours; needs no strokes")
	o.flags.StringVar(&o.meanList, "means", "", "the phases' values, such as '0.1,0.7' or '#102030,#f0e0d0' (default k-means)")
	o.flags.IntVar(&o.page, "page", 1, "page of a multi-page TIFF")
	o.changes = append(o.changes, func(s *document.Settings) {
		if o.flags.Changed("phases") || o.means != nil {
			s.Means = o.means
		}
		if o.means != nil && !o.flags.Changed("phases") {
			s.Phases = len(o.means)
		}
	})
	return o
}

func (o *options) override(s document.Settings) document.Settings {
	for _, change := range o.changes {
		change(&s)
	}
	return s
}

// params returns the solver's parameters where there is no document.
func (o *options) params() solver.Params {
	params := o.override(document.DefaultSettings()).Params()
	params.Threads = o.threads
	return params
}

// check parses the compound flags, and refuses values that are out of range.
func (o *options) check() (err error) {
	if o.colours, err = imageio.ParseColours(o.colourList); err != nil {
		return wrongCallf("--colors: %w", err)
	}
	if o.means, err = document.ParseMeans(o.meanList); err != nil {
		return wrongCallf("--means: %w", err)
	}
	settings := o.override(document.DefaultSettings())
	switch err := settings.Validate(); {
	case err != nil:
		return wrongCall{err}
	case o.flags.Changed("c") && settings.C == 0, o.flags.Changed("tau") && settings.Tau == 0:
		return wrongCallf("c and tau must be above 0 and below 1e+06")
	case o.threads < 0:
		return wrongCallf("threads is %d; it must be 0 (all cores) or more", o.threads)
	case o.flags.Changed("page") && o.page < 1:
		return wrongCallf("page is %d; it must be 1 or more", o.page)
	case o.box != nil && (len(o.box) != 4 || o.box[2] < 1 || o.box[3] < 1):
		return wrongCallf("--box takes x,y,w,h, with w and h at least 1")
	}
	return nil
}

// adjust applies the flags to a document.
func (o *options) adjust(state *document.State) error {
	state.Settings = o.override(state.Settings)
	state.Labels = state.Labels.ForPhases(state.Settings.Phases)
	if o.box == nil {
		return nil
	}
	box := image.Rect(0, 0, o.box[2], o.box[3]).Add(image.Pt(o.box[0], o.box[1]))
	if state.Box = box.Intersect(state.Source.Display.Rect); state.Box.Empty() {
		return fmt.Errorf("the box lies outside the image, which is %d×%d", state.Source.Width, state.Source.Height)
	}
	return nil
}

// needsScribbles reports whether an image would have no marks at all.
func (o *options) needsScribbles() bool {
	return o.scribbles == "" && o.box == nil && o.override(document.Settings{}).Phases == 0
}

// open reads an image or project with its scribbles, and applies the flags.
func (p Program) open(o *options, path, scribbles string) (state document.State, isProject bool, err error) {
	opened, isProject, err := project.Open(path, o.page)
	if state = opened.State; err != nil {
		return state, false, err
	}
	if source := state.Source; source.Pages > 1 {
		p.sayf("%s has %d pages; using page %d (choose with --page)", path, source.Pages, source.Page)
	}
	if scribbles != "" {
		if state, err = state.WithScribbleFile(scribbles, o.colours); err != nil {
			return state, false, err
		}
	}
	err = o.adjust(&state)
	return state, isProject, safefile.Named(path, err)
}
