package studio

import (
	"cmp"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/session"
	"scribblecut/app/view"
)

// A Mode is one of the ways to show the result.
type Mode int

// The modes, in the order offered.
const (
	ResultMode Mode = iota
	CutoutMode
	DoubtMode
	FieldMode
	CostMode
	WeightMode
)

var modes = [...]struct {
	name  string
	layer session.Layer
}{
	ResultMode: {"Result", session.NoLayer},
	CutoutMode: {"Cut-out", session.Matte},
	DoubtMode:  {"Where to paint next", session.Doubt},
	FieldMode:  {"Soft field u", session.SoftField},
	CostMode:   {"Cost map", session.CostMap},
	WeightMode: {"Edge weights", session.EdgeWeights},
}

// ModeNames lists the modes' names, in their order.
func ModeNames() (names []string) {
	for _, m := range modes {
		names = append(names, m.name)
	}
	return names
}

// A Display is how the document is shown.
type Display struct {
	view.Style
	Mode  Mode
	Hover bool // the outline that a click would give is shown
	Table bool // the objects are listed
	Band  int  // the one of a composite whose contrast is being set
}

// NewDisplay returns the display of a new window.
func NewDisplay() *Display { return &Display{Style: view.Style{Opacity: view.UsualTint}} }

// Show changes the mode.
func (d *Display) Show(mode Mode) {
	d.Mode = mode
	d.Cutout = mode == CutoutMode
}

// Layer is what the frames must carry for this display.
func (d *Display) Layer() session.Layer { return modes[d.Mode].layer }

// ToggleSplit shows or hides the comparison of before and after.
func (d *Display) ToggleSplit() {
	const middle = 0.5
	if d.Split > 0 {
		d.Split = 0
	} else {
		d.Split = middle
	}
}

// MoveSplit puts the line at a share of the width, but never out of reach.
func (d *Display) MoveSplit(share float64) {
	const margin = 0.02
	d.Split = min(max(share, margin), 1-margin)
}

// ToggleTable lists the objects, or no longer.
func (d *Display) ToggleTable() {
	d.Table = !d.Table
	d.Chosen = 0
}

// Meet keeps the channels' looks for an image with as many, such as the next of an experiment.
func (d *Display) Meet(source *document.Source, related bool) {
	d.Chosen = 0
	if !related || !source.Composite || d.Levels.Looks == nil || len(*d.Levels.Looks) != len(source.Bands) {
		d.Levels = firstLevels(source)
		d.Band = 0
	}
}

// firstLevels are the file's own window. A scan without one whose values reach down to air is a CT, and shows soft tissue.
func firstLevels(source *document.Source) view.Levels {
	const air, bone = -900, 150 // Hounsfield units
	switch {
	case source.Composite || !source.Deep():
	case source.Window != [2]float32{}:
		return view.Levels{Low: source.Window[0], High: source.Window[1]}
	case source.IsVolume() && source.Low < air && source.High > bone:
		return softTissue.Levels()
	}
	return view.Levels{}
}

// Looks are those of a composite's channels, and must not be changed. Any other image has none.
func (d *Display) Looks(source *document.Source) []imageio.Look {
	switch {
	case source == nil || !source.Composite:
		return nil
	case d.Levels.Looks == nil:
		return source.Looks()
	}
	return *d.Levels.Looks
}

// ChangeLook changes one channel's.
func (d *Display) ChangeLook(source *document.Source, band int, change func(*imageio.Look)) {
	looks := slices.Clone(d.Looks(source))
	change(&looks[band])
	d.Levels.Looks = &looks
}

// Contrast returns the values shown as black and white, now and at first. In a composite they are the chosen channel's.
func (d *Display) Contrast(source *document.Source) (now, automatic view.Levels) {
	switch {
	case source == nil:
		return view.Levels{High: 1}, view.Levels{High: 1}
	case source.Composite:
		look, first := d.Looks(source)[d.Band], source.Bands[d.Band]
		return view.Levels{Low: look.Low, High: look.High}, view.Levels{Low: first.Low, High: first.High}
	}
	automatic = view.Levels{Low: source.Low, High: source.High}
	return cmp.Or(d.Levels, automatic), automatic
}

// SetContrast changes those values.
func (d *Display) SetContrast(source *document.Source, levels view.Levels) {
	if source.Composite {
		d.ChangeLook(source, d.Band, func(l *imageio.Look) { l.Low, l.High = levels.Low, levels.High })
	} else {
		d.Levels = levels
	}
}
