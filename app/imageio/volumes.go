package imageio

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"

	"scribblecut/app/internal/limits"
	"scribblecut/app/internal/tiff"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/safefile"
)

// A Region is a part of a volume: its first voxel and its size. The zero value is all of it.
type Region = volume.Region

// TooLarge is the error for a volume that does not fit in memory.
type TooLarge struct {
	Size, Fits [3]int
	cause      error
}

// Middle is the region that fits, in the middle of the volume.
func (e *TooLarge) Middle() (r Region) {
	for axis, size := range e.Size {
		r.Corner[axis], r.Size[axis] = (size-e.Fits[axis])/2, e.Fits[axis]
	}
	return r
}

func (e *TooLarge) Error() string {
	r := e.Middle()
	return fmt.Sprintf("%v; crop it to a part that fits, such as --region %d,%d,%d,%d,%d,%d",
		e.cause, r.Corner[0], r.Corner[1], r.Corner[2], r.Size[0], r.Size[1], r.Size[2])
}

func checkVolume(size [3]int, channels int) error {
	cause := limits.CheckVolume(size, channels)
	if cause == nil {
		return nil
	}
	e := &TooLarge{size, size, cause}
	for limits.CheckVolume(e.Fits, channels) != nil && e.Fits != [3]int{1, 1, 1} {
		longest := slices.Index(e.Fits[:], slices.Max(e.Fits[:]))
		e.Fits[longest] = e.Fits[longest] * 9 / 10
	}
	return e
}

func openNIfTI(content safefile.Content) (volume.Stream, error) {
	return volume.OpenNIfTI(safefile.Stream(content), content.Size())
}

func openNRRD(content safefile.Content) (volume.Stream, error) {
	return volume.OpenNRRD(safefile.Stream(content), content.Size(), false)
}

func readVolume(stream volume.Stream, region Region) (*volume.Volume, error) {
	region, err := region.Within(stream.Size)
	if err == nil {
		err = checkVolume(region.Size, stream.Channels)
	}
	if err != nil {
		return nil, err
	}
	return stream.Read(region)
}

func decodeVolume(data []byte, page int, reading Reading) (*Image, error) {
	if page > 1 {
		return nil, fmt.Errorf("there is no page %d: a volume is used whole", page)
	}
	stream, err := openerOf(data)(safefile.InMemory(data))
	needed := AsUniformVolume
	if volume.IsNRRD(data) {
		uniform, fault := volume.OpenNRRD(bytes.NewReader(data), int64(len(data)), true)
		if reading == AsUniformVolume {
			stream, err = uniform, fault
		} else if uniform.Size != stream.Size {
			needed = AsVolume
		}
	}
	if err != nil {
		return nil, err
	}
	v, err := readVolume(stream, Region{})
	if err != nil {
		return nil, err
	}
	s := fromVolume(v)
	s.Needs = needed
	return s.finish(), nil
}

// fromVolume lays the slices out one below the other.
func fromVolume(v *volume.Volume) *stored {
	s := storedWithoutPixels(v.Size[0], v.Size[1]*v.Size[2])
	s.Depth, s.Geometry, s.Window, s.Irregular = v.Size[2], v.Geometry, v.Window, true
	s.Channels, s.deep, s.full, s.opaque = 1, v.Planes[0], 1, true
	if v.Channels > 1 {
		s.Channels, s.deep, s.planes = 3, nil, v.Planes
	} else if s.Depth == 1 {
		s.Display = s.Windowed(0, 1) // finish paints it again, with its own contrast
	}
	return s
}

// stackOf makes a volume of pictures, which must be alike. An indexed one gives its indices, and a calibrated one what its values mean.
func stackOf(depth int, read func(z int) (*Image, error), name func(z int) string) (volume.Stream, error) {
	first, err := read(0)
	if err != nil {
		return volume.Stream{}, err
	}
	h := volume.Header{Size: [3]int{first.Width, first.Height, depth}, Channels: len(first.Bands), Geometry: first.Geometry}
	if first.indices != nil {
		h.Channels = 1
	}
	return volume.Stream{Header: h, Each: func(visit func(channel, z int, slice []float32)) error {
		values := make([]float32, first.Width*first.Height)
		for z := range depth {
			m, err := read(z)
			if err != nil {
				return err
			}
			// A colour slice that happens to be grey has one band.
			if m.Size() != first.Size() || len(m.Bands) != h.Channels && len(m.Bands) > 1 && m.indices == nil {
				return fmt.Errorf("%s differs from the first slice in size or channels, so they are no volume", name(z))
			}
			for channel := range h.Channels {
				m.sliceValues(values, min(channel, len(m.Bands)-1))
				visit(channel, z, values)
			}
		}
		return nil
	}}, nil
}

func (m *Image) sliceValues(dst []float32, band int) {
	for i := range dst {
		if m.indices != nil {
			dst[i] = float32(m.indices[i])
		} else {
			dst[i] = m.Measured(band, i)
		}
	}
}

// tiffVolume opens one of a stack's volumes, and counts them.
func tiffVolume(stack tiff.Stack, number int, reading Reading) (count int, stream volume.Stream, err error) {
	volumes := stack.Volumes(reading == AsUniformVolume)
	if number > len(volumes) {
		return 0, stream, fmt.Errorf("there is no page %d: the file has %d volumes", number, len(volumes))
	}
	places := volumes[number-1]
	read := func(z int) (*Image, error) {
		s, err := readPlace(places[z], stack, ByChannel)
		if err != nil {
			return nil, err
		}
		return s.finish(), nil
	}
	stream, err = stackOf(len(places), read, func(z int) string { return fmt.Sprint("slice ", z+1) })
	if cmp.Or(places[0].Slices, stack.Slices) < 2 { // times or positions
		stream.Spacing[2] = 0
	}
	return len(volumes), stream, err
}

func decodeTIFFVolume(stack tiff.Stack, number int, reading Reading) (*Image, error) {
	calibration := stack.Calibration
	stack.Calibration = nil // what projects have learnt is in stored values
	count, stream, err := tiffVolume(stack, number, reading)
	if err != nil {
		return nil, err
	}
	v, err := readVolume(stream, Region{})
	if err != nil {
		return nil, err
	}
	s := fromVolume(v)
	s.Page, s.Pages, s.names, s.colours = number, count, stack.Names, stack.Colours
	s.Calibration, s.Doubt, s.Needs = calibration, stack.Doubt, reading
	if slices.EqualFunc(stack.Volumes(true), stack.Volumes(false), func(a, b []tiff.Place) bool { return len(a) == len(b) }) {
		s.Needs = AsUniformVolume
	}
	return s.finish(), nil
}

// streamOf opens any file as a volume.
func streamOf(content safefile.Content, page int) (volume.Stream, error) {
	open := openerOf(safefile.Head(content, headLength))
	if open != nil {
		return open(content)
	}
	data, err := Load(content)
	if err != nil {
		return volume.Stream{}, err
	}
	if pages, err := tiff.Pages(data); err == nil {
		_, stream, err := tiffVolume(tiff.StackOf(pages), max(page, 1), AsVolume)
		return stream, err
	}
	return stackOf(1, func(int) (*Image, error) { return Read(data, 1, ByChannel) }, nil)
}

// VolumeSize is the number of voxels along x, y and z.
func (m *Image) VolumeSize() [3]int { return [3]int{m.Width, m.Height / m.Depth, m.Depth} }

// Dimensions is the size in words, such as "640×480".
func (m *Image) Dimensions() string {
	if !m.IsVolume() {
		return fmt.Sprintf("%d×%d", m.Width, m.Height)
	}
	return fmt.Sprintf("%d×%d×%d", m.Width, m.Height/m.Depth, m.Depth)
}

// IsVolume reports whether the image is several slices, one below the other.
func (m *Image) IsVolume() bool { return m.Depth > 1 }
