package imageio

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

const dicoms = "testdata/dicom/"

func TestEveryCompressionGivesTheSamePixels(t *testing.T) {
	want := gathered(t, dicoms+"plain.dcm", 0, Region{})
	if want.Dimensions() != "12×10" || want.Stored(0, 13) != 2*(977+3001)%4096*2-1000 || want.Window != [2]float32{-160, 240} {
		t.Fatal(want.Dimensions(), want.Stored(0, 13), want.Window)
	}
	packed, _ := filepath.Glob(dicoms + "packed-*.dcm")
	for _, path := range packed {
		if !gathered(t, path, 0, Region{}).SamePixels(want) {
			t.Errorf("%s has other pixels", path)
		}
	}
	if len(packed) != 9 {
		t.Error(packed)
	}
}

func TestFramesAndMosaicsAreVolumes(t *testing.T) {
	for _, name := range []string{"enhanced.dcm", "enhanced-lossless.dcm", "mosaic.dcm"} {
		m := gathered(t, dicoms+name, 0, Region{})
		if m.Dimensions() != "5×4×3" || m.Stored(0, 33) != 73 {
			t.Errorf("%s is %s, with %v", name, m.Dimensions(), m.Stored(0, 33))
		}
		expectPlace(t, name, m, obliqueAffine)
	}
}

func TestAStudyIsFoundBelowItsFolderAndBesideAPreview(t *testing.T) {
	study := t.TempDir()
	fixture.Check(t, os.CopyFS(filepath.Join(study, "DICOM", "1"), os.DirFS(volumes+"series")))
	fixture.Write(t, filepath.Join(study, "preview.png"), fixture.PNG(fixture.Ramp(4, 4, 0)))
	expectPlace(t, "the study", gathered(t, study, 0, Region{}), obliqueAffine)
	numbers := []int{SeriesOf(filepath.Join(study, "DICOM", "1", "IM10")), SeriesOf(dicoms + "enhanced.dcm")}
	if !IsDICOMFolder(study) || !slices.Equal(numbers, []int{1, 0}) {
		t.Error(numbers)
	}
}
