// Package annotation reads other tools' objects: COCO, labelme, YOLO and GeoJSON.
package annotation

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/limits"
	"scribblecut/app/internal/listing"
	"scribblecut/app/project"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
)

// The values of document.Annotation's Format.
const (
	COCO    = "coco"
	Labelme = "labelme"
	YOLO    = "yolo"
	GeoJSON = "geojson"
)

// Extensions lists the endings of the files that can be read.
func Extensions() []string { return []string{".json", ".txt", ".yaml", ".yml", ".geojson"} }

// HasName reports whether a file may hold annotations.
func HasName(name string) bool { return slices.Contains(Extensions(), extensionOf(name)) }

func extensionOf(name string) string { return strings.ToLower(filepath.Ext(name)) }

// ErrNotListed is the error for an image that a set says nothing of.
var ErrNotListed = errors.New("it has no annotations for this image")

// A Set is the annotations of one image or many.
type Set struct {
	Path  string
	Files []string // all that it was read from

	classes   []class
	readers   index[imageReader]
	pages     index[*[]int] // of each stack whose pages are listed, in rising order
	classesOf index[*[]int] // of each image; only if the set has more than a document can hold
	only      imageReader   // if set, it is for whichever image asks
	yolo      *yoloSet      // nil for other formats
}

// An Image says which one is meant.
type Image struct {
	Name string // its path within the folder that is being worked through
	Path string // may be empty
}

type class struct {
	name     string
	category *int // its number in a COCO file
}

// An imageReader gives what a set says of one page.
type imageReader func(page *imageio.Image) (*sheet, error)

// A sheet is the annotations of one page.
type sheet struct {
	document.Provenance
	objects []found
	skipped []string // a line for each entry that is of no use
}

func (s *sheet) skipf(format string, args ...any) {
	s.skipped = append(s.skipped, fmt.Sprintf(format, args...))
}

// keep holds an entry that is no object, for an export in the same format.
func (s *sheet) keep(place int, entry json.RawMessage) {
	if s.Others == nil {
		s.Others = map[int]json.RawMessage{}
	}
	s.Others[place] = entry
}

// found is an object whose class has no label yet.
type found struct {
	class int
	runs  []ndimage.Run
	came  *document.Annotation
}

// Open reads a file, or a folder. For a folder with no annotations it returns nil. Errors name the file.
func Open(path string) (*Set, error) {
	switch {
	case safefile.IsDir(path):
		return openFolder(path)
	case isJSON(path):
		return openJSON(path)
	case extensionOf(path) == ".txt":
		return openYOLO(filepath.Dir(path), []string{filepath.Base(path)}, true)
	}
	return openYOLOSet(path)
}

func openFolder(path string) (*Set, error) {
	for _, name := range []string{"data.yaml", "dataset.yaml", "data.yml"} {
		if safefile.IsFile(filepath.Join(path, name)) {
			return openYOLOSet(filepath.Join(path, name))
		}
	}
	names, err := listing.Tree(path, HasName, project.HoldsNoWork)
	if err != nil {
		return nil, err
	}
	jsonNames := slices.DeleteFunc(slices.Clone(names), func(name string) bool { return !isJSON(name) })
	if set, err := openJSONs(path, jsonNames); set != nil || err != nil {
		return set, err
	}
	texts := slices.DeleteFunc(names, func(name string) bool { return extensionOf(name) != ".txt" })
	if slices.ContainsFunc(texts, func(name string) bool { return looksLikeYOLO(filepath.Join(path, name)) }) {
		return openYOLO(path, texts, false)
	}
	return nil, nil
}

// ReadText reads a text file as UTF-8, however it is encoded.
func ReadText(path string) ([]byte, error) {
	return safefile.Open(path, func(content safefile.Content) ([]byte, error) {
		if err := limits.CheckFile(content.Size()); err != nil {
			return nil, err
		}
		data, err := safefile.All(content)
		if err != nil {
			return nil, err
		}
		return jsontext.ToUTF8(data)
	})
}

func checkSize(annotated, size image.Point) error {
	if annotated != (image.Point{}) && annotated != size {
		return fmt.Errorf("it was annotated at %d×%d, but the image is %d×%d", annotated.X, annotated.Y, size.X, size.Y)
	}
	return nil
}

// IsOfOneImage reports whether the set is a file that names no image.
func (s *Set) IsOfOneImage() bool { return s.only != nil }
