package volume

import (
	"bufio"
	"bytes"
	"compress/flate"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/suyashkumar/dicom/pkg/tag"
	"github.com/suyashkumar/dicom/pkg/uid"
)

// The DICOM library sets aside whatever length an element claims before it reads, so a damaged file
// could take gigabytes. An element filter therefore hands it only the elements that are needed, each known to be whole.

const (
	undefinedLength = 0xffffffff
	metaGroup       = 0x0002
	itemGroup       = 0xfffe
	longestValue    = 1 << 10 // of an element that is needed
	largestSlice    = 1 << 30
)

var errDamaged = errors.New("this DICOM file is cut short or damaged")

// longKinds are the value representations whose length takes four bytes (PS3.5, 7.1.2).
var longKinds = []string{"OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV"}

var neededTags = []tag.Tag{
	tag.MediaStorageSOPClassUID, tag.MediaStorageSOPInstanceUID, tag.SpecificCharacterSet,
	tag.Modality, tag.SeriesDescription, tag.SeriesInstanceUID, tag.SeriesNumber,
	tag.SliceThickness, tag.ImagePositionPatient, tag.ImageOrientationPatient, tag.PixelSpacing,
	tag.SamplesPerPixel, tag.NumberOfFrames, tag.Rows, tag.Columns, tag.BitsAllocated, tag.BitsStored, tag.PixelRepresentation,
	tag.RescaleIntercept, tag.RescaleSlope, tag.ImageType, tag.PhotometricInterpretation, tag.PlanarConfiguration,
	tag.SpacingBetweenSlices, tag.ImagerPixelSpacing, tag.WindowCenter, tag.WindowWidth,
}

// frameGroups are the sequences in which an enhanced file describes its frames (PS3.3, C.7.6.16).
var frameGroups = []tag.Tag{
	tag.SharedFunctionalGroupsSequence, tag.PerFrameFunctionalGroupsSequence, tag.PixelMeasuresSequence,
	tag.PlanePositionSequence, tag.PlaneOrientationSequence, tag.PixelValueTransformationSequence, tag.FrameVOILUTSequence,
}

// A sequence is one of undefined length that has begun.
type sequence struct {
	wasExplicit bool // the encoding outside it
	ofFrames    bool
}

// An elementFilter passes over a file's elements, up to its pixels.
type elementFilter struct {
	in       *bufio.Reader
	order    binary.ByteOrder
	explicit bool
	inBody   bool
	open     []sequence
	inGroups bool // the frames' groups have begun; only the pixels follow them

	kept      []byte // a DICOM file of its own
	syntax    string
	hasPixels bool
	fragments [][]byte // of the pixels, if asked for. Compressed ones start with a table of offsets.

	ofFrames map[tag.Tag][]string // one value for all frames, or one for each
	siemens  []byte               // its private header
}

// An element is what comes before a value.
type element struct {
	tag.Tag
	kind   string
	length uint32
}

func sift(file io.Reader, withPixels bool) (*elementFilter, error) {
	s := &elementFilter{in: bufio.NewReader(file), order: binary.LittleEndian, explicit: true, kept: emptyFile()}
	s.ofFrames = map[tag.Tag][]string{}
	_, err := s.in.Discard(DICOMHead)
	for err == nil && !s.hasPixels {
		if _, err := s.in.Peek(1); errors.Is(err, io.EOF) && len(s.open) == 0 {
			return s, nil
		}
		var e element
		e, err = s.next()
		if err == nil {
			err = s.take(e, withPixels)
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%w: a part of it claims more bytes than there are", errDamaged)
	}
	return s, nil
}

// emptyFile says that its elements are implicit and little-endian.
func emptyFile() []byte {
	const groupLength, syntax = "\x02\x00\x00\x00UL\x04\x00\x1a\x00\x00\x00", "\x02\x00\x10\x00UI\x12\x00"
	return append(make([]byte, DICOMHead-len("DICM")), "DICM"+groupLength+syntax+uid.ImplicitVRLittleEndian+"\x00"...)
}

func (s *elementFilter) beginBody(start []byte) {
	isCapital := func(b byte) bool { return b >= 'A' && b <= 'Z' }
	s.inBody = true
	switch s.syntax {
	case uid.DeflatedExplicitVRLittleEndian:
		s.in = bufio.NewReader(flate.NewReader(s.in))
	case uid.ExplicitVRBigEndian:
		s.order = binary.BigEndian
	default: // some files lack the syntax, or have the wrong one
		s.explicit = isCapital(start[4]) && isCapital(start[5])
	}
}

func (s *elementFilter) next() (e element, err error) {
	var head [8]byte
	start, err := s.in.Peek(len(head))
	if err != nil {
		return e, err
	}
	if !s.inBody && s.order.Uint16(start) != metaGroup {
		s.beginBody(start)
	}
	if _, err := io.ReadFull(s.in, head[:]); err != nil {
		return e, err
	}
	e.Tag = tag.Tag{Group: s.order.Uint16(head[:]), Element: s.order.Uint16(head[2:])}
	e.length = s.order.Uint32(head[4:])
	if !s.explicit || e.Group == itemGroup {
		return e, nil
	}
	e.kind, e.length = string(head[4:6]), uint32(s.order.Uint16(head[6:]))
	if slices.Contains(longKinds, e.kind) {
		err = binary.Read(s.in, s.order, &e.length)
	}
	return e, err
}

func (s *elementFilter) take(e element, withPixels bool) (err error) {
	depth := len(s.open)
	visible := !slices.ContainsFunc(s.open, func(open sequence) bool { return !open.ofFrames })
	isGroup := visible && slices.Contains(frameGroups, e.Tag)
	s.inGroups = s.inGroups || isGroup
	switch {
	case e.Tag == tag.SequenceDelimitationItem && depth > 0:
		s.explicit, s.open = s.open[depth-1].wasExplicit, s.open[:depth-1]
	case e.Tag == tag.PixelData && depth == 0:
		s.hasPixels = true
		err = s.takePixels(e, withPixels)
	case e.length == undefinedLength && e.Group != itemGroup:
		s.open = append(s.open, sequence{s.explicit, isGroup})
		s.explicit = s.explicit && e.kind != "UN" // PS3.5, 6.2.2
	case e.length == undefinedLength, isGroup && e.kind != "UN", e.Tag == tag.Item && visible && s.inGroups: // their elements come next
	case visible && s.inGroups && e.length <= longestValue && slices.Contains(neededTags, e.Tag):
		var value []byte
		value, err = s.value(e, true)
		s.ofFrames[e.Tag] = append(s.ofFrames[e.Tag], strings.ReplaceAll(string(bytes.Trim(value, " \x00")), `\`, " "))
	case depth == 0 && e.length <= longestValue && (e.Tag == tag.TransferSyntaxUID || slices.Contains(neededTags, e.Tag)):
		err = s.keep(e)
	case depth == 0 && e.Tag == siemensHeader:
		s.siemens, err = s.value(e, true)
	default:
		_, err = s.value(e, false)
	}
	return err
}

func (s *elementFilter) takePixels(e element, wanted bool) error {
	if e.length != undefinedLength {
		pixels, err := s.value(e, wanted)
		s.fragments = [][]byte{pixels}
		return err
	}
	for wanted {
		item, err := s.next()
		if err != nil || item.Tag != tag.Item {
			return err
		}
		fragment, err := s.value(item, true)
		if err != nil {
			return err
		}
		s.fragments = append(s.fragments, fragment)
	}
	return nil
}

// value takes memory only for bytes that have arrived.
func (s *elementFilter) value(e element, wanted bool) ([]byte, error) {
	var value bytes.Buffer
	to := io.Discard
	if wanted && e.length <= largestSlice {
		to = &value
	}
	_, err := io.CopyN(to, s.in, int64(e.length))
	return value.Bytes(), err
}

func (s *elementFilter) keep(e element) error {
	value, err := s.value(e, true)
	if e.Tag == tag.TransferSyntaxUID {
		s.syntax = string(bytes.Trim(value, " \x00"))
		return err
	}
	if e.kind == "US" && s.order == binary.BigEndian {
		slices.Reverse(value)
	}
	s.kept = binary.LittleEndian.AppendUint16(s.kept, e.Group)
	s.kept = binary.LittleEndian.AppendUint16(s.kept, e.Element)
	s.kept = binary.LittleEndian.AppendUint32(s.kept, uint32(len(value)))
	s.kept = append(s.kept, value...)
	return err
}
