package studio

import (
	"image"
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/session"
	"scribblecut/app/view"
)

// A Navigator is where in a volume its three views meet, and how its solid is turned.
type Navigator struct {
	Crosshair [3]int
	Active    int // the view that the pointer was last on
	Turn      view.Turn
}

// Meet starts on the first stroke of an object, or else in the middle.
func (n *Navigator) Meet(state document.State) {
	size := state.Source.VolumeSize()
	*n = Navigator{Crosshair: [3]int{size[0] / 2, size[1] / 2, size[2] / 2}, Turn: view.Turn{Yaw: 0.5, Pitch: 0.3}}
	for _, run := range state.Scribbles.Runs() {
		if run.Label != document.Background {
			n.Crosshair = [3]int{run.From, run.Y % size[1], run.Y / size[1]}
			return
		}
	}
}

// Section is what one of the views shows.
func (n *Navigator) Section(state document.State, pane int) *view.Section {
	p := state.Panes()[pane]
	return &view.Section{Slice: document.Slice{Pane: p, Index: n.Crosshair[p.Axes[2]]}, Crosshair: n.Crosshair, Active: pane == n.Active}
}

// Step moves the active view through its slices.
func (n *Navigator) Step(state document.State, by int) {
	axis := state.Panes()[n.Active].Axes[2]
	n.Crosshair[axis] = min(max(n.Crosshair[axis]+by, 0), state.Source.VolumeSize()[axis]-1)
}

// GoToLeastSure goes to the slice with the most doubt, in each view. It reports false until a frame tells.
func (n *Navigator) GoToLeastSure(frame *session.Frame) bool {
	if frame == nil || frame.Doubts[0] == nil {
		return false
	}
	for axis, doubts := range frame.Doubts {
		n.Crosshair[axis] = slices.Index(doubts, slices.Max(doubts))
	}
	return true
}

// Rotate turns the solid by a drag.
func (n *Navigator) Rotate(dx, dy float64) {
	const radiansPerUnit = 0.012
	n.Turn.Yaw += radiansPerUnit * dx
	n.Turn.Pitch = min(max(n.Turn.Pitch+radiansPerUnit*dy, -math.Pi/2), math.Pi/2)
}

// A VolumeSurface takes the edits that a drag on a slice makes.
type VolumeSurface interface {
	Surface
	PaintOn(slice document.Slice, from, to document.Point, diameter float64, label uint8)
	FillOn(slice document.Slice, outline []document.Point, label uint8)
	StretchBoxOn(document.Slice, image.Rectangle)
	PickVoxel([3]int)
}

// A SliceSurface is the Surface of one view.
type SliceSurface struct {
	VolumeSurface
	Navigator *Navigator
	Slice     func() document.Slice
}

// Paint implements Surface.
func (s SliceSurface) Paint(from, to document.Point, diameter float64, label uint8) {
	s.PaintOn(s.Slice(), from, to, diameter, label)
}

// Fill implements Surface.
func (s SliceSurface) Fill(outline []document.Point, label uint8) {
	s.FillOn(s.Slice(), outline, label)
}

// StretchBox implements Surface.
func (s SliceSurface) StretchBox(box image.Rectangle) { s.StretchBoxOn(s.Slice(), box) }

// Locate moves the crosshair.
func (s SliceSurface) Locate(at document.Point) { s.Navigator.Crosshair = s.Slice().Voxel(at) }

// PickAt moves the crosshair, and picks any finished object there.
func (s SliceSurface) PickAt(at document.Point) {
	s.Locate(at)
	s.PickVoxel(s.Navigator.Crosshair)
}

// Sew implements Surface.
func (s SliceSurface) Sew(document.Seam) {
	s.Say("In a volume, paint background between two objects to part them.")
}

// A Preset is a level and a window for CT, in Hounsfield units.
type Preset struct {
	Name          string
	level, window float32
}

var softTissue = Preset{"CT soft tissue", 40, 400}

// Presets start with the automatic contrast.
func Presets() []Preset {
	return []Preset{
		{Name: "Automatic"},
		softTissue,
		{"CT liver", 60, 160},
		{"CT brain", 40, 80},
		{"CT lung", -600, 1500},
		{"CT bone", 400, 1800},
	}
}

// Levels are the values that it shows as black and white.
func (p Preset) Levels() view.Levels {
	return view.Levels{Low: p.level - p.window/2, High: p.level + p.window/2}
}
