package volume

import (
	"bytes"
	"encoding/binary"
	"slices"

	"github.com/suyashkumar/dicom/pkg/uid"

	"scribblecut/internal/safefile"
)

const (
	undefinedLength = 0xffffffff
	metaGroup       = 0x0002
	itemGroup       = 0xfffe
	syntaxTag       = "\x02\x00\x10\x00"
	pixelsTag       = "\xe0\x7f\x10\x00"
	itemTag         = "\xfe\xff\x00\xe0"
)

// longKinds are the value representations whose length takes four bytes (PS3.5, 7.1.2).
var longKinds = []string{"OB", "OD", "OF", "OL", "OV", "OW", "SQ", "SV", "UC", "UN", "UR", "UT", "UV"}

// overstates reports whether an element of a DICOM file claims more bytes than the file has. The library
// sets aside what is claimed before it reads. Where the encoding is unusual, the rest is not looked at.
func overstates(content safefile.Content) bool {
	explicit, inPixels, syntax := true, false, ""
	for at := int64(DICOMHead); at < content.Size(); {
		var head [12 + 64]byte
		_, _ = content.ReadAt(head[:], at) // zeros beyond the end do no harm
		name, group := string(head[:4]), binary.LittleEndian.Uint16(head[:])
		if group != metaGroup {
			explicit = syntax != uid.ImplicitVRLittleEndian
			if syntax == "" || syntax == uid.ExplicitVRBigEndian || syntax == uid.DeflatedExplicitVRLittleEndian {
				return false
			}
		}
		kind, length, headSize := elementHead(head[:], explicit && group != itemGroup)
		value := head[headSize:]
		at += headSize
		inPixels = inPixels || name == pixelsTag && length == undefinedLength
		switch {
		case length == undefinedLength && kind == "UN":
			return false
		case length == undefinedLength:
		case length > content.Size()-at:
			return true
		case name == syntaxTag:
			syntax = string(bytes.Trim(value[:min(length, int64(len(value)))], " \x00"))
			at += length
		case name == itemTag && !inPixels, kind == "SQ": // what it holds comes next
		case kind == "" && name != pixelsTag && !inPixels && length > 0 && string(value[:4]) == itemTag: // likewise
		default:
			inPixels = inPixels && name == itemTag
			at += length
		}
	}
	return false
}

func elementHead(head []byte, explicit bool) (kind string, length, size int64) {
	if !explicit {
		return "", int64(binary.LittleEndian.Uint32(head[4:])), 8
	}
	kind = string(head[4:6])
	if slices.Contains(longKinds, kind) {
		return kind, int64(binary.LittleEndian.Uint32(head[8:])), 12
	}
	return kind, int64(binary.LittleEndian.Uint16(head[6:])), 8
}
