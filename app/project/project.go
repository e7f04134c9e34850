// Package project stores documents: as .scribblecut files, as autosaves, and
// for a folder of images. docs/formats.md describes the files.
package project

import (
	"archive/zip"
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"path/filepath"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// Extension ends the name of a project file.
const Extension = ".scribblecut"

const (
	formatName = "scribblecut"
	version    = 1

	manifestMember  = "manifest.json"
	scribblesMember = "scribbles.png"
	resultMember    = "result.png"
)

// memberDate is fixed, so that equal projects are equal files. Zip tools refuse the zero date.
var memberDate = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// A Project is a document with its last result, which may be nil.
type Project struct {
	document.State
	Result []uint8 // each pixel's label ID
}

type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

func (h header) check() error {
	switch {
	case h.Format != formatName || h.Version < 1:
		return errors.New("this is not a Scribblecut project")
	case h.Version > version:
		return fmt.Errorf("this project has format version %d, and this program reads up to version %d; update Scribblecut", h.Version, version)
	}
	return nil
}

// Shared is what all images of a folder have in common.
type Shared struct {
	Labels   document.Labels   `json:"labels"`
	Settings document.Settings `json:"settings"`
}

type manifest struct {
	header
	Image struct {
		Name   string `json:"name"`
		Member string `json:"member"`
		Page   int    `json:"page"`
	} `json:"image"`
	Box [4]int `json:"box"` // x, y, width, height
	Shared
}

// decodeVersioned checks a JSON file's version before it reads the rest into
// into, whose Shared part is shared.
func decodeVersioned[T manifest | folderFile](data []byte, into *T, shared *Shared) error {
	// An editor on Windows may have added a byte-order mark, or saved as UTF-16.
	data, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), data)
	if err != nil || !utf8.Valid(data) {
		return errors.New("its text is damaged or in a legacy encoding; save it as UTF-8")
	}
	var h header
	if err := json.Unmarshal(data, &h); err != nil {
		return fmt.Errorf("its JSON is damaged: %w", err)
	}
	if err := h.check(); err != nil {
		return err
	}
	shared.Settings = document.DefaultSettings()
	if err := json.Unmarshal(data, into); err != nil {
		return fmt.Errorf("its JSON is damaged: %w", err)
	}
	labels := document.Labels{}.Including(document.Foreground, document.Background)
	for _, l := range shared.Labels {
		if l.ID == 0 {
			return errors.New("a label has the ID 0, which means unmarked")
		}
		l.Colour.A = 255
		labels = labels.With(l)
	}
	shared.Labels = labels
	return shared.Settings.Validate()
}

func writeJSON[T manifest | folderFile](w io.Writer, content T) error {
	encoder := json.NewEncoder(w)
	encoder.SetIndent("", "  ")
	return encoder.Encode(content)
}

// Encode writes the project file.
func (p Project) Encode(w io.Writer) error { return p.encode(w, true) }

func (p Project) encode(w io.Writer, withImage bool) error {
	m := manifest{header: header{formatName, version}, Box: [4]int{p.Box.Min.X, p.Box.Min.Y, p.Box.Dx(), p.Box.Dy()}, Shared: Shared{p.Labels, p.Settings}}
	m.Image.Name, m.Image.Member, m.Image.Page = p.Source.Name, "image", p.Source.Page
	if imageio.HasImageName(p.Source.Name) {
		m.Image.Member += strings.ToLower(filepath.Ext(p.Source.Name))
	}
	archive := zip.NewWriter(w)
	var err error
	add := func(name string, wanted bool, fill func(io.Writer) error) {
		if err != nil || !wanted {
			return
		}
		var member io.Writer
		if member, err = archive.CreateHeader(&zip.FileHeader{Name: name, Method: zip.Store, Modified: memberDate}); err == nil {
			err = fill(member)
		}
	}
	add(manifestMember, true, func(w io.Writer) error { return writeJSON(w, m) })
	add(m.Image.Member, withImage, writeAll(p.Source.Data))
	add(scribblesMember, true, func(w io.Writer) error { return p.WriteIndexed(w, p.Scribbles.Dense()) })
	add(resultMember, p.Result != nil, func(w io.Writer) error { return p.WriteIndexed(w, p.Result) })
	if err != nil {
		return err
	}
	return archive.Close()
}

func writeAll(data []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	}
}

// Open reads a project or an image, told apart by content. The page applies to
// an image only. Errors name the file.
func Open(path string, page int) (p Project, isProject bool, err error) {
	data, err := safefile.Read(path)
	if err != nil {
		return p, false, err
	}
	if isProject = bytes.HasPrefix(data, []byte("PK")) || HasProjectName(path); isProject {
		p, err = decode(data, nil)
	} else {
		p.State, err = document.Decode(path, data, page)
	}
	return p, isProject, safefile.Named(path, err)
}

// HasProjectName reports whether a path has the project extension.
func HasProjectName(path string) bool { return strings.EqualFold(filepath.Ext(path), Extension) }

// decode reads a project. imageData, if given, stands in for the stored image.
func decode(data, imageData []byte) (p Project, err error) {
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return p, errors.New("the project is cut short or damaged: it is not a complete zip archive")
	}
	text, err := readMember(archive, manifestMember, 16<<20)
	if err != nil {
		return p, err
	}
	var m manifest
	if err := decodeVersioned(text, &m, &m.Shared); err != nil {
		return p, fmt.Errorf("%s: %w", manifestMember, err)
	}
	largest := max(100*int64(len(data)), 64<<20) // someone may have zipped it again, compressed
	if imageData == nil {
		if imageData, err = readMember(archive, m.Image.Member, largest); err != nil {
			return p, err
		}
	}
	if p.State, err = document.Decode(m.Image.Name, imageData, m.Image.Page); err != nil {
		return p, fmt.Errorf("the image in the project: %w", err)
	}
	p.Labels, p.Settings = m.Labels, m.Settings
	p.Box = image.Rect(m.Box[0], m.Box[1], m.Box[0]+m.Box[2], m.Box[1]+m.Box[3]).Intersect(p.Source.Display.Rect)
	scribbles, err := readMember(archive, scribblesMember, largest)
	if err != nil {
		return p, err
	}
	if p.State, err = p.WithScribbles(scribbles, nil); err != nil {
		return p, fmt.Errorf("the scribbles in the project: %w", err)
	}
	// The result can be computed again, so damage to it loses nothing.
	if result, err := readMember(archive, resultMember, largest); err == nil {
		p.Result, _ = imageio.DecodeScribbles(result, p.Source.Width, p.Source.Height, nil)
	}
	return p, nil
}

func readMember(archive *zip.Reader, name string, largest int64) ([]byte, error) {
	member, err := archive.Open(name)
	if err != nil {
		return nil, fmt.Errorf("the project is damaged, or is another kind of archive: it has no %q", name)
	}
	defer member.Close()
	data, err := io.ReadAll(io.LimitReader(member, largest))
	if err == nil && int64(len(data)) == largest {
		err = errors.New("it is too large")
	}
	if err != nil {
		return nil, fmt.Errorf("%q in the project is damaged: %s", name, err.Error())
	}
	return data, nil
}
