package imageio

import (
	"errors"
	"fmt"
	"math"

	"scribblecut/app/internal/volume"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
)

// alignedTo returns a volume's values on the image's voxels. One of the same size is taken
// voxel for voxel, unless it is the very same grid with its axes turned. One of another size must say where it lies.
func alignedTo(m *Image, v *volume.Volume) ([][]float32, error) {
	own, placed := m.Geometry.Affine()
	theirs, alsoPlaced := v.Affine()
	from, to, inverse := ndimage.Grid{Size: v.Size}, ndimage.Grid{Size: m.VolumeSize()}, theirs.Inverse()
	nearest := func(i int) (at [3]int) {
		place := to.Place(i)
		for axis, x := range inverse.Apply(own.Apply([3]float64{float64(place[0]), float64(place[1]), float64(place[2])})) {
			at[axis] = int(math.Round(min(max(x, -1), math.MaxInt32)))
		}
		return at
	}
	first, last := nearest(0), nearest(to.Cells()-1)
	sameGrid := from.Holds(first) && from.Holds(last) && from.Index(first)+from.Index(last) == from.Cells()-1
	switch {
	case from.Size == to.Size && (!placed || !alsoPlaced || !sameGrid || own == theirs):
		return v.Planes, nil
	case !placed || !alsoPlaced:
		return nil, fmt.Errorf("it is %d×%d×%d, but the volume is %d×%d×%d", v.Size[0], v.Size[1], v.Size[2], to.Size[0], to.Size[1], to.Size[2])
	}

	planes, overlap := make([][]float32, v.Channels), false
	for channel, values := range v.Planes {
		planes[channel] = make([]float32, to.Cells())
		for i := range planes[channel] {
			if at := nearest(i); from.Holds(at) {
				planes[channel][i], overlap = values[from.Index(at)], true
			}
		}
	}
	if !overlap {
		return nil, fmt.Errorf("it is %d×%d×%d, and lies outside the volume, which is %d×%d×%d",
			v.Size[0], v.Size[1], v.Size[2], to.Size[0], to.Size[1], to.Size[2])
	}
	return planes, nil
}

// ReadOnto reads a volume that goes with another, such as its strokes, or a folder of its slices. It returns
// each channel's values on the other's voxels. If that was cropped to a region, this one may be whole. Errors name the file.
func ReadOnto(m *Image, path string, region Region) ([][]float32, error) {
	onto := func(stream volume.Stream, err error) ([][]float32, error) {
		if err != nil {
			return nil, err
		}
		if stream.Size == m.VolumeSize() {
			region = Region{}
		}
		v, err := readVolume(stream, region)
		if err != nil {
			return nil, err
		}
		return alignedTo(m, v)
	}
	if safefile.IsDir(path) {
		planes, err := onto(folderStream(path, 0))
		return planes, safefile.Named(path, err)
	}
	return safefile.Open(path, func(content safefile.Content) ([][]float32, error) { return onto(streamOf(content, 1)) })
}

// LabelsOf takes the values of one channel for label numbers.
func LabelsOf(planes [][]float32) ([]uint8, error) {
	if len(planes) > 1 {
		return nil, errors.New("it has colours or channels; a volume's strokes are label numbers: 0 unmarked, 1 foreground, 2 background")
	}
	labels := make([]uint8, len(planes[0]))
	for i, v := range planes[0] {
		const slack = 0.01 // some writers scale whole numbers
		labels[i] = uint8(min(max(v+0.5, 0), math.MaxUint8))
		if !(math.Abs(float64(v)-float64(labels[i])) < slack) {
			return nil, fmt.Errorf("it holds the value %v; a label is a whole number from 0 to 255", v)
		}
	}
	return labels, nil
}
