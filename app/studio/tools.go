// Package studio holds how the open document is being worked on and looked at:
// the tools, the display and the solver's playback. It knows no toolkit, and
// nothing in it is part of the user's work.
package studio

import (
	"image"
	"math"

	"scribblecut/app/document"
	"scribblecut/app/session"
)

// A Tool is what a drag does.
type Tool int

// The tools. Those before Eraser paint a label.
const (
	Brush Tool = iota
	Pencil
	Lasso
	Eraser
	Box
	Pick
	Knife
)

// The range of the brush's diameter, in image pixels.
const (
	ThinnestBrush = 1
	WidestBrush   = 600
)

// Tools are the tool in hand and what it paints.
type Tools struct {
	Tool     Tool
	Label    uint8
	diameter float64
}

// NewTools returns a brush for the foreground.
func NewTools() *Tools { return &Tools{Label: document.Foreground, diameter: ThinnestBrush} }

// Diameter is the brush's, in image pixels.
func (t *Tools) Diameter() float64 { return t.diameter }

// SetDiameter rounds the diameter and keeps it in range.
func (t *Tools) SetDiameter(diameter float64) {
	t.diameter = min(max(math.Round(diameter), ThinnestBrush), WidestBrush)
}

// brushStep is the ratio between two sizes that the keys give.
const brushStep = 1.25

// Widen makes the brush one step wider.
func (t *Tools) Widen() { t.SetDiameter(max(t.diameter*brushStep, t.diameter+1)) }

// Narrow makes the brush one step thinner.
func (t *Tools) Narrow() { t.SetDiameter(min(t.diameter/brushStep, t.diameter-1)) }

// SuitImage chooses a brush that looks alike on images of any size.
func (t *Tools) SuitImage(size image.Point) {
	const brushesAcross = 80
	t.SetDiameter(float64(max(size.X, size.Y)) / brushesAcross)
}

// Footprint is the diameter that the tool marks, or 0 if it is not a kind of brush.
func (t *Tools) Footprint() float64 {
	switch t.Tool {
	case Pencil:
		return 1
	case Lasso, Box, Pick, Knife:
		return 0
	}
	return t.diameter
}

// Choose paints with a label from now on, if there is such a label.
func (t *Tools) Choose(id uint8, labels document.Labels) {
	if !labels.Has(id) {
		return
	}
	t.Label = id
	if t.Tool >= Eraser {
		t.Tool = Brush
	}
}

// Swap changes between the foreground and the background.
func (t *Tools) Swap(labels document.Labels) {
	if t.Label == document.Background {
		t.Choose(document.Foreground, labels)
	} else {
		t.Choose(document.Background, labels)
	}
}

// DabAt is what a click would paint, or none if the tool is not a brush for an object.
func (t *Tools) DabAt(at document.Point) session.Dab {
	if t.Tool != Brush || t.Label == document.Background {
		return session.Dab{}
	}
	return session.Dab{At: at, Diameter: t.diameter, Label: t.Label}
}
