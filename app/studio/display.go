package studio

import (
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
	Mode Mode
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
