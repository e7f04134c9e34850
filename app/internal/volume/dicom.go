package volume

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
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

// A picture is what is needed of one DICOM file. Nothing of the patient is among it.
type picture struct {
	path, title string
	layout
	window     [2]float32
	unreadable error // why its pixels cannot be used
	bytes      int64 // of its file
	fragments  [][]byte
	slices     []*slice
}

// A slice is a frame of a picture, or a tile of a mosaic.
type slice struct {
	*picture
	series       string
	frame        int
	corner, size [2]int    // within the frame
	position     []float64 // empty if unknown, as are the next two
	orientation  []float64 // of the rows and then of the columns
	spacing      []float64 // between the rows and then between the columns
	thickness    float64
	slope, shift float64
}

var errNoPicture = errors.New("it holds no picture")

func readPicture(path string, withPixels bool) (*picture, error) {
	return safefile.Open(path, func(content safefile.Content) (*picture, error) {
		p, err := parsePicture(content, withPixels)
		if p != nil {
			p.path = path
		}
		return p, err
	})
}

func parsePicture(content safefile.Content, withPixels bool) (p *picture, err error) {
	defer func() {
		if recover() != nil { // the library panics on some damage
			p, err = nil, errDamaged
		}
	}()
	found, err := sift(safefile.Stream(content), withPixels)
	if err != nil {
		return nil, err
	}
	set, err := dicom.Parse(bytes.NewReader(found.kept), int64(len(found.kept)), nil, dicom.AllowUnknownSpecificCharacterSet())
	t := tags{set, found}
	class, _ := uid.Lookup(t.text(tag.MediaStorageSOPClassUID)) // an unknown one has no name
	switch {
	case err == nil && !found.hasPixels && t.whole(tag.Rows) == 0 &&
		t.text(tag.MediaStorageSOPClassUID) != "" && !strings.Contains(class.Name, "Image"):
		return nil, errNoPicture
	case err != nil || !found.hasPixels:
		return nil, errDamaged
	}
	return t.picture(content.Size()), nil
}

type tags struct {
	dicom.Dataset
	*elementFilter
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

// numbers gives a frame's own, or those that all frames share, or the file's.
func (t tags) numbers(name tag.Tag, frame int) []float64 {
	if values := t.ofFrames[name]; len(values) > 0 {
		return numbersIn(values[min(frame, len(values)-1)])
	}
	return numbersIn(t.text(name))
}

func (t tags) number(name tag.Tag, frame int, otherwise float64) float64 {
	return append(t.numbers(name, frame), otherwise)[0]
}

func (t tags) picture(bytes int64) *picture {
	const softTissueLevel, softTissueWidth = 40, 400
	p := &picture{title: strings.TrimSpace(t.text(tag.Modality) + " " + t.text(tag.SeriesDescription)), bytes: bytes, fragments: t.fragments}
	p.layout = layout{
		syntax: t.syntax, order: t.order, frames: int(min(max(t.number(tag.NumberOfFrames, 0, 1), 1), float64(bytes))),
		width: t.whole(tag.Columns), height: t.whole(tag.Rows), samples: max(t.whole(tag.SamplesPerPixel), 1),
		planar: t.whole(tag.PlanarConfiguration) == 1, photometric: t.text(tag.PhotometricInterpretation),
		number: number{'u', t.whole(tag.BitsAllocated) / 8}, bitsStored: cmp.Or(t.whole(tag.BitsStored), t.whole(tag.BitsAllocated)),
	}
	if t.whole(tag.PixelRepresentation) == 1 {
		p.kind = 'i'
	}
	level, width := t.number(tag.WindowCenter, 0, 0), t.number(tag.WindowWidth, 0, 0)
	if !(width > 0) && t.text(tag.Modality) == "CT" {
		level, width = softTissueLevel, softTissueWidth
	}
	if width > 0 && (level+width)*0 == 0 {
		p.window = [2]float32{float32(level - width/2), float32(level + width/2)}
	}

	p.unreadable = p.refusal()
	for frame := range max(p.frames, 1) {
		p.slices = append(p.slices, t.slice(p, frame))
	}
	if strings.Contains(t.text(tag.ImageType), "MOSAIC") {
		tiles, err := p.slices[0].tiles(t.siemens, t.number(tag.SpacingBetweenSlices, 0, p.slices[0].thickness))
		if p.unreadable = cmp.Or(p.unreadable, err); err == nil {
			p.slices = tiles
		}
	}
	return p
}

func (t tags) slice(p *picture, frame int) *slice {
	exactly := func(count int, names ...tag.Tag) []float64 {
		for _, name := range names {
			if numbers := t.numbers(name, frame); len(numbers) == count && !slices.ContainsFunc(numbers, math.IsNaN) {
				return numbers
			}
		}
		return nil
	}
	s := &slice{picture: p, frame: frame, size: [2]int{p.width, p.height}, thickness: t.number(tag.SliceThickness, frame, 1)}
	s.orientation, s.spacing = exactly(6, tag.ImageOrientationPatient), exactly(2, tag.PixelSpacing, tag.ImagerPixelSpacing)
	if p.frames == 1 || len(t.ofFrames[tag.ImagePositionPatient]) == p.frames {
		s.position = exactly(3, tag.ImagePositionPatient)
	}
	s.slope, s.shift = cmp.Or(t.number(tag.RescaleSlope, frame, 1), 1), t.number(tag.RescaleIntercept, frame, 0)

	// A localiser can share its series with the slices that it locates.
	s.series = fmt.Sprintf("%06.0f %s %v", t.number(tag.SeriesNumber, 0, 0), t.text(tag.SeriesInstanceUID), s.size)
	for _, cosine := range s.orientation {
		s.series += fmt.Sprint(" ", math.Round(10*cosine)+0)
	}
	if s.position == nil || s.orientation == nil { // files without a place, such as X-rays, are no slices of each other
		s.position, s.series = nil, s.series+" "+t.text(tag.MediaStorageSOPInstanceUID)
	}
	return s
}

// values takes the slice from a plane of its frame, and applies the rescale. Bits above those stored may hold anything.
func (s *slice) values(dst []float32, plane []uint32) {
	unused := 32 - min(s.bitsStored, 32)
	for y := range s.size[1] {
		for x, bits := range plane[(s.corner[1]+y)*s.width+s.corner[0]:][:s.size[0]] {
			stored := float64(bits << unused >> unused)
			if s.kind == 'i' {
				stored = float64(int32(bits<<unused) >> unused)
			}
			dst[y*s.size[0]+x] = float32(stored*s.slope + s.shift)
		}
	}
}
