package imageio

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"

	"scribblecut/app/internal/tiff"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/safefile"
)

// Scanned makes a file's content of values whose axes run to the right, to the front and upwards, with a voxel's size in millimetres.
func Scanned(values []float32, size [3]int, voxel [3]float64) ([]byte, error) {
	g := Geometry{Spacing: voxel, Micrometres: micrometresPerMillimetre}
	g.Sform, _ = g.Affine()
	g.SformCode = 1
	return packed(&volume.Volume{Header: volume.Header{Size: size, Channels: 1, Geometry: g}, Planes: [][]float32{values}})
}

// packed is a volume as a file's content.
func packed(v *volume.Volume) ([]byte, error) {
	var file bytes.Buffer
	err := v.WriteWhole(&file)
	return file.Bytes(), err
}

// A volumeWriter writes one kind of file.
type volumeWriter func(*volume.Volume, io.Writer) error

func writeGzippedNIfTI(v *volume.Volume, w io.Writer) error { return volume.Gzipped(w, v.WriteNIfTI) }

func writerFor(extension string) volumeWriter {
	return map[string]volumeWriter{
		".nii": (*volume.Volume).WriteNIfTI, ".nii.gz": writeGzippedNIfTI,
		".nrrd": (*volume.Volume).WriteNRRD, ".npy": (*volume.Volume).WriteArray,
	}[strings.ToLower(extension)]
}

// HasVolumeName reports whether a name is of a kind of file that is always a volume.
func HasVolumeName(path string) bool { return writerFor(safefile.Extension(path)) != nil }

// VolumeExtension is the ending for results of a volume with this name: its own, if they can be written so.
func VolumeExtension(name string) string {
	if HasVolumeName(name) || HasTIFFName(name) {
		return safefile.Extension(name)
	}
	return ".nii.gz"
}

// HasTIFFName goes by the extension.
func HasTIFFName(path string) bool {
	return slices.Contains([]string{".tif", ".tiff"}, strings.ToLower(safefile.Extension(path)))
}

// VolumeEncoder is EncoderFor for a grey or indexed picture of an image's size, which keeps its geometry.
func VolumeEncoder(path string, m *Image) (Encoder, error) {
	write := writerFor(safefile.Extension(path))
	if write == nil && !HasTIFFName(path) {
		return nil, fmt.Errorf("%s: a volume is written as .nii.gz, .nii, .nrrd, .npy or .tif", path)
	}
	return func(w io.Writer, picture image.Image, tags Tags) error {
		if write == nil {
			return tiff.Encode(w, picture, tiff.Notes{Slices: m.Depth, Micrometres: tags.micrometres()})
		}
		h := volume.Header{Size: m.VolumeSize(), Channels: 1, Geometry: m.Geometry.ForFiles()}
		if tags.Scale != (Scale{}) {
			h.Geometry = m.GeometryAt(tags.Scale).ForFiles()
		}
		v := volumeOf(h, picture)
		if HasSegmentationName(path) {
			asSegments(v, tags.Segments)
		}
		return write(v, w)
	}, nil
}

// A Segment is one of those in a file of 3D Slicer's segment editor.
type Segment = volume.Segment

// HasSegmentationName reports whether 3D Slicer takes a file for segments.
func HasSegmentationName(path string) bool {
	return strings.HasSuffix(strings.ToLower(path), ".seg.nrrd")
}

// asSegments names some values, if there are any, and makes all others 0.
func asSegments(v *volume.Volume, segments []Segment) {
	v.Segments = segments
	if segments == nil {
		return
	}
	var kept [math.MaxUint16 + 1]uint16
	for _, s := range segments {
		kept[uint16(s.Value)] = uint16(s.Value)
	}
	v.Bytes = slices.Clone(v.Bytes) // they are the picture's
	for i, value := range v.Bytes {
		v.Bytes[i] = uint8(kept[value])
	}
	for _, values := range v.Planes {
		for i, value := range values {
			values[i] = float32(kept[uint16(value)])
		}
	}
}

func volumeOf(h volume.Header, picture image.Image) *volume.Volume {
	v := &volume.Volume{Header: h}
	switch p := picture.(type) {
	case *image.Paletted:
		v.Bytes = p.Pix
	case *image.Gray:
		v.Bytes = p.Pix
	case *image.Gray16:
		v.Planes = [][]float32{make([]float32, len(p.Pix)/2)}
		for i := range v.Planes[0] {
			v.Planes[0][i] = float32(binary.BigEndian.Uint16(p.Pix[2*i:]))
		}
	}
	return v
}
