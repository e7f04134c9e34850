package imageio

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
)

var errCameraRaw = errors.New("this is a camera RAW file, which is not supported; develop it to a 16-bit TIFF or a JPEG")

// unsupported says what a file is instead of an image that can be read.
func unsupported(data []byte) error {
	has := func(at int, magics ...string) bool {
		return slices.ContainsFunc(magics, func(magic string) bool { return holds(data, at, magic) })
	}
	convert := func(kind, to string) error {
		return fmt.Errorf("this is %s file, which is not supported; convert it to %s", kind, to)
	}
	head := bytes.ToLower(data[:min(len(data), headLength)])
	switch {
	case len(data) == 0:
		return errors.New("the file is empty")
	case has(0, "IIRO", "IIRS", "MMOR", "IIU\x00", "FUJIFILM", "FOVb"), has(4, "ftypcrx"), has(6, "HEAPCCDR"):
		return errCameraRaw
	case has(4, "ftyphe", "ftypmif1", "ftypmsf1"):
		return convert("a HEIC", "JPEG or PNG")
	case has(4, "ftyp"), has(0, "RIFF", "\x1aE\xdf\xa3"):
		return convert("a video or sound", "PNG frames")
	case has(128, "DICM"):
		return errors.New("this is a DICOM file, which can be opened on its own or with its series, but not used here; convert it to TIFF or PNG")
	case has(0, "ZISRAW", "\xda\xce\xbe\x0a", "SIMPLE  =", "\x89HDF"):
		return convert("a scientific data (CZI, ND2, FITS or HDF5)", "TIFF")
	case has(0, "\xff\x0a", "\xff\x4f\xff\x51"), has(4, "JXL ", "jP  "):
		return convert("a JPEG XL or JPEG 2000", "PNG or TIFF")
	case has(0, "8BPS", "gimp xcf", "v/1\x01"):
		return convert("a Photoshop, GIMP or OpenEXR", "PNG or TIFF")
	case has(0, "%PDF"), bytes.Contains(head, []byte("<svg")):
		return convert("a PDF or SVG", "PNG")
	case bytes.Contains(head, []byte("<html")), bytes.Contains(head, []byte("<!doctype")):
		return errors.New("this is a web page (HTML), not an image; download the image itself")
	}
	return fmt.Errorf("this is not a %s image", formatNames())
}

// unsupportedExtensions count as images in a folder, so that such files are reported and not passed over.
var unsupportedExtensions = []string{
	".heic", ".heif", ".jxl", ".jp2", ".dcm", ".dng", ".cr2", ".cr3", ".nef", ".arw", ".raf", ".orf", ".rw2",
}
