package document

import (
	"errors"
	"fmt"
	"image"
	"math"

	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// A volume is kept as an image of its slices, one below the other, and so are its strokes and labels.

// Grid is the page's. An image's pixels count as square.
func (s State) Grid() ndimage.Grid {
	if !s.Source.IsVolume() {
		return ndimage.Flat(s.Source.Width, s.Source.Height)
	}
	return ndimage.Spaced(s.Source.VolumeSize(), s.PixelSize().Size)
}

// BoxCorners returns the box's first voxel along each axis, and the one after its last. Without a box it is the whole page.
func (s State) BoxCorners() (low, high [3]int) {
	if s.Box.Empty() {
		return low, s.Source.VolumeSize()
	}
	low, high = [3]int{s.Box.Min.X, s.Box.Min.Y, s.BoxSlices[0]}, [3]int{s.Box.Max.X, s.Box.Max.Y, s.BoxSlices[1]}
	if high[2] <= low[2] {
		low[2], high[2] = 0, s.Source.Depth
	}
	return low, high
}

// WithBox sets the box, as far as it is on the page. If none of it is, there is no box.
func (s State) WithBox(low, high [3]int) State {
	s.Box, s.BoxSlices = image.Rectangle{}, [2]int{}
	for axis, size := range s.Source.VolumeSize() {
		low[axis], high[axis] = max(low[axis], 0), min(high[axis], size)
		if high[axis] <= low[axis] {
			return s
		}
	}
	s.Box = image.Rect(low[0], low[1], high[0], high[1])
	if s.Source.IsVolume() {
		s.BoxSlices = [2]int{low[2], high[2]}
	}
	return s
}

// WithStrokeVolume replaces a volume's strokes by those in a file, or in a folder of slices. Its errors name the file.
// The note says what was assumed, if anything.
func (s State) WithStrokeVolume(path string) (_ State, note string, err error) {
	labels, note, err := imageio.ReadLabelsOnto(s.Source.Image, path)
	if err != nil {
		return s, "", err
	}
	s, err = s.withLabels(labels)
	return s, note, safefile.Named(path, err)
}

// Cropped returns a part of a volume with the marks on it. The saved result is of the whole, and is left behind.
func (s State) Cropped(region imageio.Region) (State, error) {
	if s.Prior != nil || s.Picked != nil || len(s.Others) > 0 {
		return s, errors.New("a project with a prior, an object in hand or several marked pages cannot be cropped")
	}
	data, region, err := s.Source.Cropped(region)
	if err != nil {
		return s, err
	}
	part, err := Decode(safefile.Stem(s.Source.Name)+"-part.nii", data, 0)
	if err != nil {
		return s, err
	}
	moved := func(runs ...ndimage.Run) []ndimage.Run {
		return s.Grid().Cropped(runs, ndimage.Box{High: region.Size}.Moved(region.Corner))
	}

	labels := make([]uint8, part.Grid().Cells())
	for _, run := range s.Scribbles.Runs() {
		ndimage.Paint(labels, region.Size[0], moved(run.Run()), run.Label)
	}
	part.Legend, part.Settings, part.TrainingSamples = s.Legend, s.Settings, s.TrainingSamples
	part.Scribbles = NewScribbles(part.Source.Width, part.Source.Height, labels)
	if s.Objects != nil {
		part.Objects = new(Objects)
	}
	for _, o := range s.Objects.All() {
		if runs := moved(o.Runs...); runs != nil {
			part.Objects.List = append(part.Objects.List, o.Changed(ndimage.RegionOf(o.Label, runs)))
		}
	}
	if low, high := s.BoxCorners(); !s.Box.Empty() {
		for axis, corner := range region.Corner {
			low[axis], high[axis] = low[axis]-corner, high[axis]-corner
		}
		part = part.WithBox(low, high)
	}
	return part, nil
}

func (s State) withLabels(labels []uint8) (State, error) {
	scribbles := NewScribbles(s.Source.Width, s.Source.Height, labels)
	used := scribbles.Used()
	if len(used) > solver.MaxLabels {
		return s, fmt.Errorf("the scribbles have %d different values, and there can be at most %d labels; paint without anti-aliasing",
			len(used), solver.MaxLabels)
	}
	s.Scribbles = scribbles
	s.Trimap = false
	s.Histogram = false
	s.Legend = s.Including(used...)
	return s, nil
}

// A Pane is a way to look at a volume's slices. Its pixels are square, as large as the shortest side of a voxel.
type Pane struct {
	ndimage.Grid
	Axes    [3]int    // of the volume: the one that runs across, the one down, and the one through the slices
	Flipped [2]bool   // the first two run backwards
	Name    string    // such as "Axial"
	Sides   [4]string // of the patient, at the left, right, top and bottom; empty if unknown
}

// Panes returns three at right angles. A patient is seen as radiologists do: from the feet, from the front and from the left.
func (s State) Panes() [3]Pane {
	grid := s.Grid()
	affine := s.Geometry().World()
	if !s.Geometry().Anatomical() || !s.Source.IsVolume() {
		return [3]Pane{
			{Grid: grid, Axes: [3]int{0, 1, 2}, Name: "XY"},
			{Grid: grid, Axes: [3]int{0, 2, 1}, Name: "XZ"},
			{Grid: grid, Axes: [3]int{2, 1, 0}, Name: "ZY"},
		}
	}

	// The volume's axis that runs most nearly to the right, to the front and upwards.
	var best [3]int
	most := -1.0
	for _, order := range [][3]int{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}} {
		fit := math.Abs(affine[0][order[0]] * affine[1][order[1]] * affine[2][order[2]])
		if fit > most {
			best, most = order, fit
		}
	}
	pane := func(name string, across, down, through int) Pane {
		towards, away := [3]string{"R", "A", "S"}, [3]string{"L", "P", "I"}
		p := Pane{Grid: grid, Axes: [3]int{best[across], best[down], best[through]}, Name: name}
		p.Flipped = [2]bool{affine[across][best[across]] > 0, affine[down][best[down]] > 0}
		p.Sides = [4]string{towards[across], away[across], towards[down], away[down]}
		return p
	}
	return [3]Pane{pane("Axial", 0, 1, 2), pane("Coronal", 0, 2, 1), pane("Sagittal", 1, 2, 0)}
}

// Extent is the pane's size in its own pixels.
func (p Pane) Extent() image.Point {
	const longest = 4096
	side := func(k int) int {
		count := p.Size[p.Axes[k]]
		return max(min(int(math.Round(float64(count)*p.Spacing[p.Axes[k]])), longest), count)
	}
	return image.Pt(side(0), side(1))
}

// Cells returns the voxel that each of the pane's columns is on, for 0, or each of its rows, for 1.
func (p Pane) Cells(k int) []int {
	count := p.Size[p.Axes[k]]
	cells := make([]int, [2]int{p.Extent().X, p.Extent().Y}[k])
	for at := range cells {
		cells[at] = (2*at + 1) * count / (2 * len(cells))
		if p.Flipped[k] {
			cells[at] = count - 1 - cells[at]
		}
	}
	return cells
}

// Centre is where a voxel's centre shows.
func (p Pane) Centre(voxel [3]int) Point {
	along := func(k, length int) float64 {
		share := (float64(voxel[p.Axes[k]]) + 0.5) / float64(p.Size[p.Axes[k]])
		if p.Flipped[k] {
			share = 1 - share
		}
		return share * float64(length)
	}
	return Point{along(0, p.Extent().X), along(1, p.Extent().Y)}
}

// A Slice is one of a pane's.
type Slice struct {
	Pane
	Index int
}

// Voxel returns the one that is nearest to a point.
func (s Slice) Voxel(at Point) (voxel [3]int) {
	voxel[s.Axes[2]] = s.Index
	for k, v := range [2]float64{at.X, at.Y} {
		cells := s.Cells(k)
		voxel[s.Axes[k]] = cells[int(min(max(v, 0), float64(len(cells)-1)))]
	}
	return voxel
}

// Draw lets a change draw with label 1 on a blank layer of the slice's extent, and gives the voxels under that a label.
func (s Slice) Draw(strokes *Scribbles, label uint8, change func(layer *Scribbles) *Scribbles) *Scribbles {
	columns, rows, e := s.Cells(0), s.Cells(1), newEdit(strokes)
	var voxel [3]int
	voxel[s.Axes[2]] = s.Index
	for _, run := range change(NewScribbles(len(columns), len(rows), nil)).Runs() {
		for x := run.From; x < run.To; x++ {
			voxel[s.Axes[0]], voxel[s.Axes[1]] = columns[x], rows[run.Y]
			e.fill(voxel[2]*s.Size[1]+voxel[1], voxel[0], voxel[0]+1, label)
		}
	}
	return e.to
}

// Shown returns where some of the volume's runs show on the slice.
func (s Slice) Shown(runs []ndimage.Run) (shown []ndimage.Run) {
	extent := s.Extent()
	span := func(k, from, to, length int) (int, int) {
		count := s.Size[s.Axes[k]]
		if s.Flipped[k] {
			from, to = count-to, count-from
		}
		first := func(cell int) int { return (2*cell*length + count - 1) / (2 * count) }
		return first(from), first(to)
	}
	for _, run := range runs {
		low := [3]int{run.From, run.Y % s.Size[1], run.Y / s.Size[1]}
		high := [3]int{run.To, low[1] + 1, low[2] + 1}
		if s.Index < low[s.Axes[2]] || s.Index >= high[s.Axes[2]] {
			continue
		}
		left, right := span(0, low[s.Axes[0]], high[s.Axes[0]], extent.X)
		top, bottom := span(1, low[s.Axes[1]], high[s.Axes[1]], extent.Y)
		for y := top; y < bottom; y++ {
			shown = append(shown, ndimage.Run{Y: y, From: left, To: right})
		}
	}
	return shown
}

// WithBoxOn sets the box along a slice's two axes. Along the third it stays as it is.
func (s State) WithBoxOn(slice Slice, box image.Rectangle) State {
	low, high := s.BoxCorners()
	a := slice.Voxel(Point{float64(box.Min.X), float64(box.Min.Y)})
	b := slice.Voxel(Point{float64(box.Max.X - 1), float64(box.Max.Y - 1)})
	for _, axis := range slice.Axes[:2] {
		low[axis], high[axis] = min(a[axis], b[axis]), max(a[axis], b[axis])+1
	}
	return s.WithBox(low, high)
}

// BoxOn is where the box shows on a slice, if it does.
func (s State) BoxOn(slice Slice) image.Rectangle {
	low, high := s.BoxCorners()
	if s.Box.Empty() || slice.Index < low[slice.Axes[2]] || slice.Index >= high[slice.Axes[2]] {
		return image.Rectangle{}
	}
	low[slice.Axes[2]], high[slice.Axes[2]] = slice.Index, slice.Index+1
	return ndimage.RegionOf(0, slice.Shown(ndimage.Block(low, high, slice.Size[1]))).Bounds
}
