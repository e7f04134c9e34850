package session

import (
	"bytes"
	"image"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/solver"
)

// A Layer is a picture of the solver's data that a frame can carry.
type Layer int

// The layers.
const (
	NoLayer Layer = iota
	SoftField
	CostMap
	EdgeWeights
	Doubt // where the costs barely decide, so that a stroke helps most
	Matte // the cut-out as it would be exported, once the solve has ended
)

// isOfSolver reports whether the layer shows the solver's data.
func (l Layer) isOfSolver() bool { return l != NoLayer && l != Matte }

// A Frame is the result at one moment. It is never changed.
type Frame struct {
	document.State
	Err   error  // if set, there is no result
	Hover *Frame // in its place, what a click under the pointer would give; or nil

	Width, Height int     // of Map
	Depth         int     // so many slices lie one below the other in Map
	Preview       bool    // Map is smaller than the image, and Report is about that
	Map           []uint8 // each pixel's label ID
	Saved         bool    // Map is the result that was saved, whatever Report says of the solver
	IDs           []uint8
	Areas         [256]int // by label ID, in image pixels

	Layer   Layer
	Picture *image.NRGBA // the layer, to be stretched over the image
	Slices  int          // likewise in Picture
	Cutout  *image.RGBA  // for Matte; nil while the solver runs

	Report solver.Report
	Runs   []Run // the current one comes last

	Record *document.Result // the finished result, for saving; nil until all of it is there

	Doubts       [3][]float32  // in a volume at rest, how much is undecided in each slice along each axis
	Measurements *Measurements // nil until the solver rests, and unless the objects are counted

	Similar int // how many more objects look like the one selected, if they are many
}

// newFrame takes labels on the stage's grid, or at full size.
func newFrame(stage *segment.Stage, labels []uint8, report solver.Report, layer Layer, runs []Run) *Frame {
	f := &Frame{
		State: stage.Job.State, Width: stage.Grid().Width(), Height: stage.Grid().Rows(), Preview: stage.Preview,
		Depth: stage.Grid().Size[2], Map: labels, IDs: stage.Job.IDs, Layer: layer, Report: report, Runs: runs,
	}
	if len(labels) != f.Width*f.Height {
		f.Width, f.Height, f.Depth = f.Source.Width, f.Source.Height, f.Source.Depth
	}
	pixelsPerCell := float64(f.Source.Width*f.Source.Height) / float64(len(f.Map))
	for _, id := range f.IDs {
		f.Areas[id] = int(float64(bytes.Count(f.Map, []byte{id}))*pixelsPerCell + 0.5)
	}
	if layer.isOfSolver() {
		f.Picture, f.Slices = drawLayer(stage, layer)
	}
	return f
}
