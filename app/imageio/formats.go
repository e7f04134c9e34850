package imageio

import (
	"bufio"
	"image"
	"image/gif"
	"image/jpeg"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gen2brain/avif"
	"github.com/jsummers/gobmp"
	"golang.org/x/image/webp"

	"scribblecut/app/internal/limits"
	"scribblecut/app/internal/tiff"
	"scribblecut/app/internal/volume"
	"scribblecut/internal/safefile"
)

// headLength is enough of a file to tell what kind it is.
const headLength = 1024

// A format is one kind of image file.
type format struct {
	name       string
	extensions []string
	matches    func(head []byte) bool
	config     func(io.Reader) (image.Config, error) // nil where pages have sizes of their own
	decode     decoder
	encode     Encoder // may be nil
	holds      Needs
}

// A volumeFormat is one kind of volume file.
type volumeFormat struct {
	name       string
	extensions []string
	matches    func(head []byte) bool
	open       func(safefile.Content) (volume.Stream, error)
}

type decoder func(f format, data []byte, page int, reading Reading) (*Image, error)

// formats is the one table of what can be read and written.
func formats() []format {
	const everything = Exact | Indices | Colour | Alpha | Deep
	return []format{
		{"PNG", []string{".png"}, startsWith("\x89PNG"), pngConfig, decodeWith(decodePNG, pngMetadata), EncodePNG, everything},
		{"JPEG", []string{".jpg", ".jpeg", ".jpe", ".jfif"}, isJPEG, jpeg.DecodeConfig, decodeWith(decodeJPEG, jpegMetadata), encodeJPEG, Colour},
		{"TIFF", []string{".tif", ".tiff", ".btf", ".svs"}, tiff.Is, nil, decodeTIFF, encodeTIFF, everything},
		{"WebP", []string{".webp"}, isWebP, webp.DecodeConfig, decodeWith(decodeWebP, webpMetadata), encodeWebP, Exact | Colour | Alpha},
		{"AVIF", []string{".avif"}, isAVIF, avif.DecodeConfig, decodeWith(decodeAVIF, avifMetadata), nil, 0},
		{"BMP", []string{".bmp"}, startsWith("BM"), gobmp.DecodeConfig, decodeWith(decodeBMP, bmpMetadata), encodeBMP, Exact | Indices | Colour},
		{"GIF", []string{".gif"}, startsWith("GIF8"), gif.DecodeConfig, decodeWith(decodeGIF, noMetadata), encodeGIF, Exact | Indices},
	}
}

// volumeFormats is the table for volumes. An array in a folder is not taken for one unasked, since results are arrays too.
func volumeFormats() []volumeFormat {
	return []volumeFormat{
		{"NIfTI", []string{".nii", ".nii.gz"}, volume.IsNIfTI, openNIfTI},
		{"NRRD", []string{".nrrd"}, volume.IsNRRD, openNRRD},
		{"NumPy", nil, volume.IsArray, volume.OpenArray},
	}
}

// openerOf returns nil unless a file is of a kind in that table.
func openerOf(head []byte) func(safefile.Content) (volume.Stream, error) {
	if _, err := formatOf(head); err == nil {
		return nil
	}
	for _, f := range volumeFormats() {
		if f.matches(head) {
			return f.open
		}
	}
	return nil
}

func startsWith(magic string) func([]byte) bool {
	return func(head []byte) bool { return holds(head, 0, magic) }
}

func isJPEG(head []byte) bool { return holds(head, 0, "\xff\xd8\xff") }
func isWebP(head []byte) bool { return holds(head, 0, "RIFF") && holds(head, 8, "WEBP") }

func formatOf(head []byte) (format, error) {
	for _, f := range formats() {
		if f.matches(head) {
			return f, nil
		}
	}
	return format{}, unsupported(head)
}

// formatNames lists the formats as in "PNG, JPEG or GIF".
func formatNames() string {
	var names []string
	for _, f := range formats() {
		names = append(names, f.name)
	}
	for _, f := range volumeFormats() {
		names = append(names, f.name)
	}
	last := len(names) - 1
	return strings.Join(names[:last], ", ") + " or " + names[last]
}

// admit checks a file's header, and that the picture it announces would fit in memory.
func (f format) admit(content safefile.Content) (image.Config, error) {
	if f.config == nil {
		return image.Config{}, tiff.CheckHead(safefile.Head(content, tiff.HeadLength), content.Size())
	}
	config, err := f.config(bufio.NewReader(safefile.Stream(content)))
	if err != nil {
		return config, damaged(f.name, err)
	}
	return config, checkSize(config.Width, config.Height)
}

// Load returns the bytes of an image file. Anything else is refused by its head,
// before the rest is read.
func Load(content safefile.Content) ([]byte, error) {
	if err := admit(content); err != nil {
		return nil, err
	}
	if err := limits.CheckFile(content.Size()); err != nil {
		return nil, err
	}
	return safefile.All(content)
}

func admit(content safefile.Content) error {
	head := safefile.Head(content, headLength)
	if open := openerOf(head); open != nil {
		stream, err := open(content)
		if err != nil {
			return err
		}
		return checkVolume(stream.Size, stream.Channels)
	}
	f, err := formatOf(head)
	if err == nil {
		_, err = f.admit(content)
	}
	return err
}

// Decode reads an image file, whose format is told by its content. Pages count
// from 1, and 0 means the first.
func Decode(data []byte, page int) (*Image, error) {
	m, err := Read(data, page, FirstSamples)
	if err == nil {
		m.Display = m.Shown()
	}
	return m, err
}

// Read is Decode with a choice of reading, and leaves a grey volume's Display without pixels.
func Read(data []byte, page int, reading Reading) (*Image, error) {
	if openerOf(data) != nil {
		return decodeVolume(data, page, reading)
	}
	f, err := formatOf(data)
	if err != nil {
		return nil, err
	}
	return f.decode(f, data, max(page, 1), reading)
}

// Extensions lists the endings of the files that can be read.
func Extensions() (all []string) {
	for _, f := range formats() {
		all = append(all, f.extensions...)
	}
	for _, f := range volumeFormats() {
		all = append(all, f.extensions...)
	}
	return all
}

// ExtensionOf returns the usual ending for a file's content, or "" if it is no image.
func ExtensionOf(data []byte) string {
	f, err := formatOf(data)
	if err != nil {
		return ""
	}
	return f.extensions[0]
}

var imageExtensions = slices.Concat(Extensions(), unsupportedExtensions)

// HasImageName reports whether a file in a folder is meant as an image.
func HasImageName(name string) bool {
	hidden := strings.HasPrefix(filepath.Base(name), ".")
	return !hidden && slices.Contains(imageExtensions, strings.ToLower(safefile.Extension(name)))
}
