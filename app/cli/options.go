package cli

import (
	"cmp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/prior"
	"scribblecut/solver"
)

// options holds the flags that several commands share.
type options struct {
	command *cobra.Command
	flags   *pflag.FlagSet

	changes []func(*document.Settings) // one for each setting, active if its flag was given
	threads int

	channelList, pixelSize, learnFrom string
	scale                             imageio.Scale
	teacher                           *input.Teacher

	spacing string
	volume  bool
	series  int
	region  []int

	recursive, recompute            bool
	trimap, prior, priorAs, model   string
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

// A field finds one setting among all.
type field[T any] func(*document.Settings) *T

// setting defines a flag that, only if given, overrides a document's own setting.
func setting[T any](o *options, define func(string, T, string) *T, name, usage string, in field[T]) {
	defaults := document.DefaultSettings()
	value := define(name, *in(&defaults), usage)
	o.changes = append(o.changes, func(s *document.Settings) {
		if o.flags.Changed(name) {
			*in(s) = *value
		}
	})
}

func (o *options) number(name, usage string, in field[float64]) {
	setting(o, o.flags.Float64, name, usage, in)
}
func (o *options) count(name, usage string, in field[int]) { setting(o, o.flags.Int, name, usage, in) }
func (o *options) toggle(name, usage string, in field[bool]) {
	setting(o, o.flags.Bool, name, usage, in)
}

type settings = document.Settings

func (o *options) complete(flag string, choices []string) {
	// It fails only for a flag that does not exist.
	_ = o.command.RegisterFlagCompletionFunc(flag, cobra.FixedCompletions(choices, cobra.ShellCompDirectiveNoFileComp))
}

var meanings = []string{string(prior.Classes), string(prior.Objects)}

func methodNames() (names []string) {
	for _, m := range solver.Methods() {
		name, _ := m.MarshalText() // all listed methods have a name
		names = append(names, string(name))
	}
	return names
}

func (o *options) withSolver() *options {
	o.number("alpha", "weight of the boundary: more is smoother",
		func(s *settings) *float64 { return &s.Alpha })
	o.number("c", "ADMM penalty (default automatic; 0.3 when plain)",
		func(s *settings) *float64 { return &s.C })
	o.number("rho", "relaxation of rpadmm2 and rpdrq, below 2",
		func(s *settings) *float64 { return &s.Rho })
	o.count("ramp", "iterations over which rho rises from 1 (default constant)",
		func(s *settings) *int { return &s.Ramp })
	o.number("r", "relaxation of rpadmm1, below 1.618034",
		func(s *settings) *float64 { return &s.R })
	o.number("tau", "step of rpdrq (default automatic; when plain 1, or 0.4 for Potts)",
		func(s *settings) *float64 { return &s.Tau })
	o.count("max-iter", "stop after this many iterations",
		func(s *settings) *int { return &s.MaxIter })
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
	o.number("tol", "stop at this certified gap; 0 runs all of --max-iter",
		func(s *settings) *float64 { return &s.Tol })
	o.toggle("plain", "the paper's iteration on every pixel, with no shortcuts",
		func(s *settings) *bool { return &s.Plain })
	o.number("threshold", "with two labels, the u above which a pixel takes the first",
		func(s *settings) *float64 { return &s.Threshold })
	return o
}

func (o *options) withImage() *options {
	o.flags.StringVar(&o.scribbles, "scribbles", "", "scribble `file`, or a folder of them paired by stem")
	o.flags.StringVar(&o.trimap, "trimap", "", "in place of --scribbles, a `file` or folder: white is object, black background, grey unknown")
	o.flags.StringVar(&o.colourList, "colors", "", "labels of scribble colours, such as '#0000ff=3,#ffffff=0'")
	o.flags.StringVar(&o.prior, "prior", "", "another tool's mask, probabilities or annotations: a `file`, or a folder paired by stem")
	o.flags.StringVar(&o.priorAs, "prior-as", "", "take a mask's numbers for classes or for objects (default by its looks)")
	o.complete("prior-as", meanings)
	o.flags.StringVar(&o.model, "model", "", "find the object with this ONNX `file`, or with 'auto' the installed one")
	o.flags.IntSliceVar(&o.box, "box", nil, "rectangle `x,y,w,h` round the object, or in a volume x,y,z,w,h,d; needs no strokes")
	o.number("similar", "from 0, this object (default), to 1, everything similar",
		func(s *settings) *float64 { return &s.Similar })
	o.number("edges", "edge sensitivity, from 0 to 1",
		func(s *settings) *float64 { return &s.Edges })
	o.count("phases", "split into `N` intensities or colours; needs no strokes",
		func(s *settings) *int { return &s.Phases })
	o.flags.StringVar(&o.meanList, "means", "", "the phases' values, such as '0.1,0.7' or '#102030,#f0e0d0' (default k-means)")
	o.flags.IntVar(&o.page, "page", 1, "page of a multi-page TIFF; with --channels, a page has all its channels")
	o.flags.StringVar(&o.channelList, "channels", "", "the `channels` to segment by, such as 1,3-5 or DAPI (default all)")
	o.flags.StringVar(&o.learnFrom, "learn-from", "", "apply what the strokes in this `project`, or labelled folder, teach")
	o.withCounting()
	o.flags.BoolVar(&o.volume, "volume", false, "take a TIFF stack, or a folder of slices, for one volume")
	o.withSpacing()
	o.flags.IntVar(&o.series, "series", 0, "which of a DICOM folder's series to use, from 1")
	o.flags.IntSliceVar(&o.region, "region", nil, "read only this part of a volume: `x,y,z,w,h,d`")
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

func (o *options) withSpacing() {
	o.flags.StringVar(&o.spacing, "spacing", "",
		"a voxel's size, `x,y,z`, with a unit such as mm or else in the file's (default the file's, or cubes)")
}

func (o *options) withCounting() {
	o.flags.StringVar(&o.pixelSize, "pixel-size", "", "a pixel's `size`, such as 0.5um (default from ImageJ's or OME's metadata)")
	o.changes = append(o.changes, func(s *document.Settings) { s.PixelSize = cmp.Or(o.scale, s.PixelSize) })
	o.toggle("split", "separate objects that touch",
		func(s *settings) *bool { return &s.Count.Split })
	o.toggle("fill-holes", "fill the holes in objects",
		func(s *settings) *bool { return &s.Count.FillHoles })
	o.toggle("exclude-border", "drop objects that touch the border",
		func(s *settings) *bool { return &s.Count.SkipBorder })
	o.count("min-size", "drop objects of fewer `pixels`",
		func(s *settings) *int { return &s.Count.MinSize })
	o.count("max-size", "drop objects of more `pixels`",
		func(s *settings) *int { return &s.Count.MaxSize })
}

func (o *options) withFinish() {
	o.toggle("hard", "cutout: a hard edge instead of a matted one",
		func(s *settings) *bool { return &s.Cutout.Hard })
	o.number("grow", "cutout: move the edge out by this many `pixels`, or in if negative",
		func(s *settings) *float64 { return &s.Cutout.Grow })
	o.number("feather", "cutout: fade the edge over this many `pixels` to either side",
		func(s *settings) *float64 { return &s.Cutout.Feather })
	setting(o, o.flags.String, "background", "cutout: blur, or a colour such as '#ffffff' (default transparent)",
		func(s *settings) *string { return (*string)(&s.Cutout.Background) })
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
	o.colours, err = imageio.ParseColours(o.colourList)
	if err != nil {
		return wrongCallf("--colors: %w", err)
	}
	o.means, err = document.ParseMeans(o.meanList)
	if err != nil {
		return wrongCallf("--means: %w", err)
	}
	if o.pixelSize != "" {
		o.scale, err = imageio.ParseScale(o.pixelSize)
		if err != nil || !o.scale.Real() {
			return wrongCallf("--pixel-size is %q; it must be above 0 with a unit, such as 0.5um or 250nm", o.pixelSize)
		}
	}
	if o.spacing != "" {
		o.scale, err = imageio.ParseSpacing(o.spacing)
		if err != nil || strings.Count(o.spacing, ",") != 2 || o.pixelSize != "" {
			return wrongCallf("--spacing takes x,y,z, each above 0, and no --pixel-size beside it")
		}
	}
	given := o.override(document.DefaultSettings())
	if err := given.Validate(); err != nil {
		return wrongCall{err}
	}

	switch {
	case o.flags.Changed("c") && given.C == 0, o.flags.Changed("tau") && given.Tau == 0:
		return wrongCallf("c and tau must be above 0 and below 1e+06")
	case o.scribbles != "" && o.trimap != "":
		return wrongCallf("give --scribbles or --trimap, not both")
	case o.priorAs != "" && (o.prior == "" || !slices.Contains(meanings, o.priorAs)):
		return wrongCallf("--prior-as goes with --prior, and is classes or objects")
	case o.prior != "" && o.model != "":
		return wrongCallf("give --prior or --model, not both")
	case given.Phases > 0 && o.prior+o.model != "":
		return wrongCallf("--phases takes no --prior or --model")
	case o.learnFrom != "" && (given.Phases > 0 || o.flags.Changed("similar") && given.Similar == 0):
		return wrongCallf("--learn-from takes no --phases, and needs --similar above 0")
	case o.threads < 0:
		return wrongCallf("threads is %d; it must be 0 (all cores) or more", o.threads)
	case o.flags.Changed("page") && o.page < 1:
		return wrongCallf("page is %d; it must be 1 or more", o.page)
	case o.box != nil && (len(o.box) != 4 && len(o.box) != 6 || slices.Min(o.box[len(o.box)/2:]) < 1):
		return wrongCallf("--box takes x,y,w,h, or in a volume x,y,z,w,h,d, with each length at least 1")
	case o.region != nil && (len(o.region) != 6 || slices.Min(o.region) < 0 || slices.Min(o.region[3:]) < 1):
		return wrongCallf("--region takes x,y,z,w,h,d, with each length at least 1")
	case o.flags.Changed("series") && o.series < 1:
		return wrongCallf("series is %d; it must be 1 or more", o.series)
	}
	return nil
}
