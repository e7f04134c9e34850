package imageio

import (
	"bytes"
	"encoding/binary"
	"errors"
	"image"
	"math"
	"os"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"scribblecut/app/internal/volume"
	"scribblecut/internal/fixture"
)

const volumes = "testdata/volumes/"

var obliqueAffine = volume.Affine{{-0.6, 1.6, 0, 10}, {-0.8, -1.2, 0, 20}, {0, 0, 3, 30}}

func gathered(t testing.TB, path string, series int, region Region) *Image {
	t.Helper()
	data, err := Gather(path, series, region)
	fixture.Check(t, err)
	m, err := Decode(data, 1)
	fixture.Check(t, err)
	return m
}

func expectPlace(t *testing.T, name string, m *Image, want volume.Affine) {
	t.Helper()
	got, placed := m.Geometry.Affine()
	for k := range 12 {
		if !placed || math.Abs(got[k/4][k%4]-want[k/4][k%4]) > 1e-4 {
			t.Fatalf("%s lies at %v", name, got)
		}
	}
}

func TestEveryVolumeFormatGivesTheSameVoxelsInTheSamePlace(t *testing.T) {
	for _, name := range []string{
		"scaled-qform.nii.gz", "second-version.nii", "big-endian.nii", "slicer.nrrd", "fortran.npy", "series", "other",
	} {
		m := gathered(t, volumes+name, 0, Region{})
		if m.VolumeSize() != [3]int{5, 4, 3} {
			t.Fatalf("%s is %v", name, m.VolumeSize())
		}
		for i := range 60 {
			if want := float32(i%5 + 10*(i/5%4) + 100*(i/20) - 50); m.Stored(0, i) != want {
				t.Fatalf("%s: voxel %d is %v, want %v", name, i, m.Stored(0, i), want)
			}
		}
		if name != "fortran.npy" {
			expectPlace(t, name, m, obliqueAffine)
		}
	}
}

func TestARegionStaysWhereItWas(t *testing.T) {
	m := gathered(t, volumes+"slicer.nrrd", 0, Region{Corner: [3]int{1, 2, 1}, Size: [3]int{3, 9, 2}})
	if m.VolumeSize() != [3]int{3, 2, 2} || m.Stored(0, 0) != 71 {
		t.Error(m.VolumeSize(), m.Stored(0, 0))
	}
	expectPlace(t, "the region", m, volume.Affine{{-0.6, 1.6, 0, 12.6}, {-0.8, -1.2, 0, 16.8}, {0, 0, 3, 33}})
	_, err := Gather(volumes+"slicer.nrrd", 0, Region{Corner: [3]int{5, 0, 0}, Size: [3]int{1, 1, 1}})
	fixture.Refused(t, err, "slicer.nrrd", "outside")
}

func TestLabelsKeepTheGeometry(t *testing.T) {
	source, labels := gathered(t, volumes+"series", 0, Region{}), image.NewGray(image.Rect(0, 0, 5, 12))
	labels.Pix[33] = 7
	for _, name := range []string{"a.nii", "a.nii.gz", "a.nrrd", "a.npy", "a.tif"} {
		encode, err := VolumeEncoder(name, source)
		fixture.Check(t, err)
		var file bytes.Buffer
		fixture.Check(t, encode(&file, labels, Tags{Scale: source.Scale()}))
		m := gathered(t, fixture.Write(t, filepath.Join(t.TempDir(), name), file.Bytes()), 0, Region{})
		if m.VolumeSize() != source.VolumeSize() || m.Stored(0, 33) != 7 || m.Stored(0, 32) != 0 {
			t.Errorf("%s came back changed", name)
		}
		if strings.HasPrefix(name, "a.n") && name != "a.npy" {
			expectPlace(t, name, m, obliqueAffine)
		}
	}
}

func TestNothingOfThePatientIsGathered(t *testing.T) {
	data, err := Gather(volumes+"series", 0, Region{})
	fixture.Check(t, err)
	if !bytes.Contains(fixture.Read(t, volumes+"series/IM10"), []byte("Secret")) || bytes.Contains(data, []byte("Secret")) {
		t.Error("the name is not only in the source")
	}
}

func TestSeveralSeriesNeedAChoice(t *testing.T) {
	folder := t.TempDir()
	fixture.Check(t, errors.Join(os.CopyFS(folder, os.DirFS(volumes+"series")), os.CopyFS(folder, os.DirFS(volumes+"other"))))
	_, err := Gather(folder, 0, Region{})
	fixture.Refused(t, err, "2 series", "--series", "CT made up, 5×4×3")
	expectPlace(t, "the second", gathered(t, folder, 2, Region{}), obliqueAffine)
}

func TestFaultySeriesAreRefusedByCause(t *testing.T) {
	_, err := Gather(volumes+"packed", 0, Region{})
	fixture.Refused(t, err, "IM30", "JPEG 2000")

	for cause, change := range map[string]func([]byte) []byte{
		"a slice is missing": func(data []byte) []byte { return bytes.Replace(data, []byte(`\36.0`), []byte(`\39.0`), 1) },
		"cut short":          func(data []byte) []byte { return data[:len(data)-9] },
		"claims more": func(data []byte) []byte {
			binary.LittleEndian.PutUint32(data[len(data)-2*20-4:], 0xfffffff0)
			return data
		},
	} {
		folder := t.TempDir()
		for _, name := range []string{"IM10", "IM11", "IM12"} {
			fixture.Write(t, filepath.Join(folder, name), change(fixture.Read(t, volumes+"series/"+name)))
		}
		_, err := Gather(folder, 0, Region{})
		fixture.Refused(t, err, cause, "IM1")
	}
}

func TestVolumesThatAreCutShortOrLieAreRefused(t *testing.T) {
	for _, name := range []string{"scaled-qform.nii.gz", "big-endian.nii", "second-version.nii", "slicer.nrrd", "fortran.npy"} {
		data := fixture.Read(t, volumes+name)
		_, err := Gather(fixture.Write(t, filepath.Join(t.TempDir(), name), data[:len(data)-30]), 0, Region{})
		fixture.Refused(t, err, name, "short")
	}
	const firstSide = 42
	data := fixture.Read(t, volumes+"big-endian.nii")
	binary.BigEndian.PutUint16(data[firstSide:], 30_000)
	_, err := Decode(data, 1)
	fixture.Refused(t, err, "too small for a size of 30000×4×3")
}

func TestAVolumeThatDoesNotFitIsRefusedBeforeItIsRead(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	stream := volume.Stream{Header: volume.Header{Size: [3]int{512, 512, 400}, Channels: 1}} // reading it would panic
	_, err := readVolume(stream, Region{})
	fixture.Refused(t, err, "512×512×400", "--region")
	large, _ := errors.AsType[*TooLarge](err)
	if checkVolume(large.Middle().Size, 1) != nil || slices.Min(large.Fits[:]) < 100 {
		t.Error("it offers ", large.Middle())
	}
}

func FuzzVolume(f *testing.F) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200 << 20))
	paths, _ := filepath.Glob(volumes + "*.*")
	for _, path := range paths {
		f.Add(fixture.Read(f, path))
	}
	f.Add([]byte("NRRD0004\ntype: uchar\nsizes: 2 1 2 2\nspacings: nan 1 2 3\nencoding: raw\n\n12345678"))
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := Read(data, 1, AsVolume)
		if err != nil {
			return
		}
		row := make([]float32, m.Width)
		m.BandRow(len(m.Bands)-1, m.Height-1, row)
		if !(slices.Min(row) >= 0 && slices.Max(row) <= 1) {
			t.Fatalf("the last row is %v", row)
		}
		for _, side := range m.Scale().Size {
			if !(side >= 0) || math.IsInf(side, 0) {
				t.Fatalf("a voxel is %v", m.Scale())
			}
		}
	})
}
