// Package cost builds a solver.Problem from an image and a user's marks.
//
// Each [Source] is one way to do that. A [Model] finds the marked object in an image, and a
// [VolumeModel] in a volume. A [Classifier] finds everything similar, and [Phases] need only mean colours.
// All return [Maps], which fill a problem at the image's size or at a small preview size.
// None of them is safe for concurrent use.
package cost

import (
	"fmt"
	"image"

	"scribblecut/internal/ndimage"
	"scribblecut/solver"
	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

// A Source turns marks into costs, for the one image that it has analysed.
type Source interface {
	Maps(Marks, Options) (*Maps, error)
}

// Options are the user's choices; each is from 0 to 1.
type Options struct {
	Similar float64 // for a Model, 0 finds the marked object, and 1 everything with its colours
	Edges   float64 // how much the boundary prefers edges; 0.5 is usual, 0 makes every weight 1
}

// An Image is a source of pixels or voxels. A volume's slices lie one below
// the other, so that here and in a Run its rows count on through them.
type Image struct {
	Width, Height int
	Channels      int // 1, or 3 for sRGB; any number for a Classifier or a VolumeModel
	// Row fills dst with row y, in [0, 1] with the channels interleaved.
	// It is called from several goroutines.
	Row func(y int, dst []float32)

	Depth   int        // the number of slices; 0 for an image
	Spacing [3]float64 // of a volume's voxels along x, y and z; zeros mean cubes

	// ChannelRow is Row for one channel. A Classifier or a VolumeModel uses it in Row's place, unless it is nil.
	ChannelRow func(channel, y int, dst []float32)

	// RowPart is Row for as many pixels from x on as dst holds. It may be nil, but makes a Model quicker on a large image.
	RowPart func(x, y int, dst []float32)
}

func (m Image) grid() ndimage.Grid {
	return ndimage.Spaced([3]int{m.Width, m.Height, max(m.Depth, 1)}, m.Spacing)
}

func (m Image) source() ndimage.Source {
	return ndimage.Source{Grid: m.grid(), Channels: m.Channels, Row: m.Row, RowPart: m.RowPart}
}

// channels presents each on its own.
func (m Image) channels() (sources []ndimage.Source) {
	for c := range m.Channels {
		row := func(y int, dst []float32) { m.ChannelRow(c, y, dst) }
		if m.ChannelRow == nil {
			row = func(y int, dst []float32) {
				all := make([]float32, m.Width*m.Channels)
				m.Row(y, all)
				for x := range m.Width {
					dst[x] = all[x*m.Channels+c]
				}
			}
		}
		sources = append(sources, ndimage.Source{Grid: m.grid(), Channels: 1, Row: row})
	}
	return sources
}

// previewGrid is the small size at which any source's Maps fill a preview.
func (m Image) previewGrid() ndimage.Grid {
	if m.Depth > 1 {
		return m.grid().Shrunk(previewVoxels)
	}
	return regions.WorkingGrid(m.Width, m.Height)
}

// A Run marks the pixels From to To−1 of row Y with a label.
type Run struct {
	Y, From, To int
	Label       uint8
}

// Marks are what the user has said about an image. Labels count from 0.
type Marks struct {
	Labels     int
	Background int             // the label of the background, or −1
	Runs       []Run           // where they overlap, the later one holds
	Box        image.Rectangle // if not empty, everything outside is background
	BoxSlices  [2]int          // in a volume, the box's first slice and the one after its last; equal for all

	// Excluded pixels are background, but say nothing of what that looks like. Runs hold over them.
	Excluded []Run
}

func (m Marks) validate(grid ndimage.Grid) error {
	needsBackground := !m.Box.Empty() || m.Excluded != nil
	if m.Labels < 2 || m.Labels > solver.MaxLabels || m.Background >= m.Labels || needsBackground && m.Background < 0 {
		return fmt.Errorf("marks need 2 to %d labels, and for a box one of them as background", solver.MaxLabels)
	}
	for _, runs := range [][]Run{m.Runs, m.Excluded} {
		for _, r := range runs {
			if int(r.Label) >= m.Labels || r.From >= r.To || r.From < 0 || r.To > grid.Width() || r.Y < 0 || r.Y >= grid.Rows() {
				return fmt.Errorf("the run %+v is outside the image or its labels", r)
			}
		}
	}
	return nil
}

// box is the part of a grid that is not background for lying outside the box.
func (m Marks) box(grid ndimage.Grid) ndimage.Box {
	box, flat := grid.Bounds(), m.Box.Intersect(image.Rect(0, 0, grid.Width(), grid.Height()))
	if flat.Empty() {
		return box
	}
	if m.BoxSlices[0] < m.BoxSlices[1] {
		box.Low[2], box.High[2] = max(m.BoxSlices[0], 0), min(m.BoxSlices[1], grid.Size[2])
	}
	return ndimage.Box{Low: [3]int{flat.Min.X, flat.Min.Y, box.Low[2]}, High: [3]int{flat.Max.X, flat.Max.Y, box.High[2]}}
}

// runsOf lists one label's strokes.
func (m Marks) runsOf(label int) (runs []ndimage.Run) {
	for _, r := range m.Runs {
		if int(r.Label) == label {
			runs = append(runs, ndimage.LabelRun(r).Run())
		}
	}
	return runs
}

// A level is the image at one size, with what has been derived from it there.
type level struct {
	Image
	weights edgeWeights
	bins    []uint16
}

func (l *level) bounds() image.Rectangle { return image.Rect(0, 0, l.Width, l.Height) }

// shrink returns the smallest rectangle of l that covers r, a rectangle of from.
func (l *level) shrink(r image.Rectangle, from *level) image.Rectangle {
	r = r.Intersect(from.bounds())
	return image.Rect(r.Min.X*l.Width/from.Width, r.Min.Y*l.Height/from.Height,
		(r.Max.X*l.Width+from.Width-1)/from.Width, (r.Max.Y*l.Height+from.Height-1)/from.Height)
}

// levels is an image at its own size and at the working size.
type levels struct {
	full, working *level
	small         raster.Pixels
	threads       int
}

func newLevels(picture Image, threads int) levels {
	small := regions.Shrink(picture.source(), threads)
	return levels{&level{Image: picture}, &level{Image: imageOf(small)}, small, threads}
}

func imageOf(p raster.Pixels) Image {
	return Image{Width: p.Width, Height: p.Height, Channels: p.Channels, Row: func(y int, dst []float32) { copy(dst, p.Row(y)) }}
}
