package volume

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/suyashkumar/dicom"
	"github.com/suyashkumar/dicom/pkg/tag"
	"github.com/suyashkumar/dicom/pkg/uid"

	"scribblecut/internal/safefile"
)

// DICOMHead is enough of a file for IsDICOM.
const DICOMHead = 132

// IsDICOM goes by a file's start.
func IsDICOM(head []byte) bool {
	return len(head) >= DICOMHead && bytes.HasPrefix(head[128:], []byte("DICM"))
}

// A slice is what is needed of one DICOM file. Nothing of the patient is among it.
type slice struct {
	path          string
	series, title string
	size          [2]int
	position      []float64
	orientation   []float64 // of the rows and then of the columns
	spacing       []float64 // between the rows and then between the columns
	thickness     float64
	unreadable    error // why its pixels cannot be used

	body
	bitsStored int
	bytes      int64 // of its file
	deflated   bool
	pixels     []byte
}

var errNoPicture = errors.New("it holds no picture")

func readSlice(path string, withPixels bool) (*slice, error) {
	return safefile.Open(path, func(content safefile.Content) (*slice, error) {
		s, err := parseSlice(content, withPixels)
		if s != nil {
			s.path = path
		}
		return s, err
	})
}

func parseSlice(content safefile.Content, withPixels bool) (s *slice, err error) {
	defer func() {
		if recover() != nil { // the library panics on some damage
			s, err = nil, errDamaged
		}
	}()
	found, err := sift(safefile.Stream(content), withPixels)
	if err != nil {
		return nil, err
	}
	set, err := dicom.Parse(bytes.NewReader(found.kept), int64(len(found.kept)), nil, dicom.AllowUnknownSpecificCharacterSet())
	t := tags{set, found.syntax}
	class, _ := uid.Lookup(t.text(tag.MediaStorageSOPClassUID)) // an unknown one has no name
	switch {
	case err == nil && !found.hasPixels && t.whole(tag.Rows) == 0 && class.Name != "" && !strings.Contains(class.Name, "Image"):
		return nil, errNoPicture
	case err != nil || !found.hasPixels:
		return nil, errDamaged
	}
	s = t.slice()
	s.bytes = content.Size()
	s.pixels = found.pixels
	return s, nil
}

type tags struct {
	dicom.Dataset
	syntax string
}

func (t tags) text(name tag.Tag) string {
	element, err := t.FindElementByTag(name)
	if err != nil {
		return ""
	}
	texts, _ := element.Value.GetValue().([]string) // another kind is as good as none
	return strings.Trim(strings.Join(texts, " "), " \x00")
}

func (t tags) whole(name tag.Tag) int {
	element, err := t.FindElementByTag(name)
	if err != nil {
		return 0
	}
	numbers, _ := element.Value.GetValue().([]int) // likewise
	return append(numbers, 0)[0]
}

func (t tags) number(name tag.Tag, otherwise float64) float64 {
	return append(numbersIn(t.text(name)), otherwise)[0]
}

func (t tags) slice() *slice {
	s := &slice{size: [2]int{t.whole(tag.Columns), t.whole(tag.Rows)}, thickness: t.number(tag.SliceThickness, 1)}
	s.position, s.orientation = numbersIn(t.text(tag.ImagePositionPatient)), numbersIn(t.text(tag.ImageOrientationPatient))
	s.spacing = append(numbersIn(t.text(tag.PixelSpacing)), 1, 1)
	s.title = strings.TrimSpace(t.text(tag.Modality) + " " + t.text(tag.SeriesDescription))

	// A localiser can share its series with the slices that it locates.
	s.series = fmt.Sprintf("%06.0f %s %v", t.number(tag.SeriesNumber, 0), t.text(tag.SeriesInstanceUID), s.size)
	for _, cosine := range s.orientation {
		s.series += fmt.Sprint(" ", math.Round(10*cosine)+0)
	}

	s.body = body{number: number{'u', t.whole(tag.BitsAllocated) / 8}, order: binary.LittleEndian}
	s.slope, s.shift = cmp.Or(t.number(tag.RescaleSlope, 1), 1), t.number(tag.RescaleIntercept, 0)
	s.bitsStored = cmp.Or(t.whole(tag.BitsStored), 8*s.number.size)
	if t.whole(tag.PixelRepresentation) == 1 {
		s.kind = 'i'
	}
	s.deflated = t.syntax == uid.DeflatedExplicitVRLittleEndian
	s.unreadable = t.refusal(s)
	return s
}

func (t tags) refusal(s *slice) error {
	const convert = "convert the series to NIfTI, as dcm2niix does"
	syntax := t.syntax
	switch {
	case syntax != "" && syntax != uid.ImplicitVRLittleEndian &&
		syntax != uid.ExplicitVRLittleEndian && syntax != uid.DeflatedExplicitVRLittleEndian:
		known, _ := uid.Lookup(syntax) // then its number names it
		return fmt.Errorf("its compression or byte order, %s, is not supported; %s", cmp.Or(known.Name, syntax), convert)
	case t.number(tag.NumberOfFrames, 1) > 1:
		return fmt.Errorf("it holds several frames, which is not supported; %s", convert)
	case t.whole(tag.SamplesPerPixel) > 1 || s.number.size < 1 || s.number.size > 4:
		return fmt.Errorf("it is in colour, or has an unusual depth, which is not supported; %s", convert)
	case len(s.position) != 3 || len(s.orientation) != 6:
		return errors.New("it does not say where it lies, so it cannot be part of a volume")
	}
	return nil
}

// values applies the rescale. Bits above those stored may hold anything.
func (s *slice) values(dst []float32) error {
	if len(s.pixels) < len(dst)*s.number.size {
		return fmt.Errorf("%s: it is cut short, or its header is wrong: it has too few pixels for %d×%d", s.path, s.size[0], s.size[1])
	}
	raw := s.body
	raw.slope, raw.shift = 1, 0
	raw.decode(dst, s.pixels, s.number.size)
	unused := 64 - min(s.bitsStored, 64)
	for i, v := range dst {
		stored := float64(uint64(int64(v)) << unused >> unused)
		if s.kind == 'i' {
			stored = float64(int64(v) << unused >> unused)
		}
		dst[i] = float32(stored*s.slope + s.shift)
	}
	return nil
}
