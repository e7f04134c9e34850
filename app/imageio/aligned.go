package imageio

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"scribblecut/app/internal/volume"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/safefile"
	"scribblecut/internal/vector"
)

// Aligned is the values of a volume that goes with another, such as its strokes, on the other's voxels.
type Aligned struct {
	Planes   [][]float32
	Segments []volume.Segment
	Note     string // what was assumed, if anything
}

// ReadOnto reads such a volume, or a folder of its slices. Errors name the file.
func ReadOnto(m *Image, path string) (aligned Aligned, err error) {
	aligned.Note, err = openOnto(m, path, func(stream volume.Stream, transform volume.Affine) (err error) {
		aligned.Segments = stream.Segments
		aligned.Planes, err = resampled(stream, m.VolumeSize(), transform, func(dst, values []float32) { copy(dst, values) })
		return err
	})
	return aligned, err
}

// ReadLabelsOnto is ReadOnto for one channel of label numbers.
func ReadLabelsOnto(m *Image, path string) (labels []uint8, note string, err error) {
	note, err = openOnto(m, path, func(stream volume.Stream, transform volume.Affine) error {
		if stream.Channels > 1 {
			return errors.New("it has colours or channels; a volume's strokes are label numbers: 0 unmarked, 1 foreground, 2 background")
		}
		var fault error
		planes, err := resampled(stream, m.VolumeSize(), transform, func(dst []uint8, values []float32) {
			fault = cmp.Or(fault, toLabels(dst, values))
		})
		if err == nil {
			labels = planes[0]
		}
		return cmp.Or(err, fault)
	})
	return labels, note, err
}

func openOnto(m *Image, path string, read func(volume.Stream, volume.Affine) error) (note string, err error) {
	onto := func(stream volume.Stream, err error) (string, error) {
		if err != nil {
			return "", err
		}
		transform, note, err := transformOnto(m, stream.Header)
		if err != nil {
			return "", err
		}
		return note, read(stream, transform)
	}
	if safefile.IsDir(path) {
		note, err = onto(folderStream(path, 0))
		return note, safefile.Named(path, err)
	}
	return safefile.Open(path, func(content safefile.Content) (string, error) { return onto(streamOf(content, 1)) })
}

// transformOnto takes the image's voxels to another volume's. It goes through the world if both say where they lie. Otherwise, or
// if a volume of the same size has a geometry that cannot be meant, it goes voxel for voxel.
func transformOnto(m *Image, other volume.Header) (transform volume.Affine, note string, err error) {
	size, corner := m.VolumeSize(), [3]int{}
	if other.Size == m.Geometry.Whole {
		size, corner = other.Size, m.Geometry.Corner
	}
	byIndex, _ := Geometry{Corner: corner}.Affine()
	_, placed := m.Geometry.Affine()
	theirs, alsoPlaced := other.Affine()
	if !placed || !alsoPlaced {
		if other.Size != size {
			err = fmt.Errorf("it is %d×%d×%d, but the volume is %s", other.Size[0], other.Size[1], other.Size[2], m.Dimensions())
		}
		return byIndex, "", err
	}

	transform = m.Geometry.Onto(other.Geometry)
	covered, leastCovered := coverage(m.VolumeSize(), other.Size, transform), 0.5
	if identity, _ := (Geometry{}).Affine(); theirs == identity { // what a script writes that has no affine at hand
		leastCovered = 0.999
	}
	switch {
	case other.Size == size && (covered < leastCovered || !transform.KeepsVolumes()):
		return byIndex, "its geometry does not fit the volume's, so it is taken voxel for voxel", nil
	case covered == 0 && coverage(other.Size, m.VolumeSize(), transform.Inverse()) == 0:
		err = fmt.Errorf("it is %d×%d×%d, and lies outside the volume, which is %s", other.Size[0], other.Size[1], other.Size[2], m.Dimensions())
	}
	return transform, "", err
}

func nearestVoxel(transform volume.Affine, voxel [3]int) (at [3]int) {
	for axis, x := range transform.Apply(volume.Point(voxel)) {
		at[axis] = int(math.Round(min(max(x, -1), math.MaxInt32)))
	}
	return at
}

// coverage is the share of one grid's voxels that a transform takes into another.
func coverage(from, to [3]int, transform volume.Affine) float64 {
	samples, inside := ndimage.Grid{Size: [3]int{min(from[0], 32), min(from[1], 32), min(from[2], 32)}}, 0
	for i := range samples.Cells() {
		if (ndimage.Grid{Size: to}).Holds(nearestVoxel(transform, samples.Nearest(ndimage.Grid{Size: from}, samples.Place(i)))) {
			inside++
		}
	}
	return float64(inside) / float64(samples.Cells())
}

// resampled reads only the part of a stream that a grid of some size falls on. What lies outside it is 0.
func resampled[T uint8 | float32](stream volume.Stream, size [3]int, transform volume.Affine, keep func([]T, []float32)) ([][]T, error) {
	var needed ndimage.Box
	for corner := range 8 {
		at := nearestVoxel(transform, [3]int{corner & 1 * (size[0] - 1), corner >> 1 & 1 * (size[1] - 1), corner >> 2 * (size[2] - 1)})
		needed = needed.Union(ndimage.Box{Low: at, High: [3]int{at[0] + 1, at[1] + 1, at[2] + 1}})
	}
	needed = needed.Intersect(ndimage.Box{High: stream.Size})
	region, parts, err := readRegion(stream, Region{Corner: needed.Low, Size: needed.Size()}, keep)
	if err != nil {
		return nil, err
	}
	for axis, low := range needed.Low {
		transform[axis][3] -= float64(low)
	}
	if region.Size == size && transform.IsNearIdentity(size) {
		return parts, nil
	}

	from, to, planes := ndimage.Grid{Size: region.Size}, ndimage.Grid{Size: size}, make([][]T, len(parts))
	for channel, values := range parts {
		planes[channel] = make([]T, to.Cells())
		parallel.Rows(to.Cells(), 0, func(first, end int) {
			for i := first; i < end; i++ {
				if at := nearestVoxel(transform, to.Place(i)); from.Holds(at) {
					planes[channel][i] = values[from.Index(at)]
				}
			}
		})
	}
	return planes, nil
}

// readRegion also returns the region as far as it lies in the volume.
func readRegion[T uint8 | float32](stream volume.Stream, region Region, keep func([]T, []float32)) (_ Region, planes [][]T, err error) {
	region, err = region.Within(stream.Size)
	if err == nil {
		err = checkVolume(region.Size, stream.Channels)
	}
	if err != nil {
		return region, nil, err
	}
	planes = make([][]T, stream.Channels)
	err = stream.EachRow(region, func(channel, row int, values []float32) {
		if planes[channel] == nil {
			planes[channel] = plane.Make[T](ndimage.Grid{Size: region.Size}.Cells())
		}
		keep(planes[channel][row*len(values):][:len(values)], values)
	})
	return region, planes, err
}

// toLabels takes values for label numbers. The labels start as zeros.
func toLabels(labels []uint8, values []float32) error {
	if vector.Largest(values) == 0 { // as most rows are; not writing them spares their memory
		return nil
	}
	for i, v := range values {
		const slack = 0.01 // some writers scale whole numbers
		labels[i] = uint8(min(max(v+0.5, 0), math.MaxUint8))
		if !(math.Abs(float64(v)-float64(labels[i])) < slack) {
			return fmt.Errorf("it holds the value %v; a label is a whole number from 0 to 255", v)
		}
	}
	return nil
}
