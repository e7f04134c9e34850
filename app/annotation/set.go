// Package annotation reads other tools' objects: COCO, labelme and YOLO.
package annotation

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/document"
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
)

// Extensions lists the endings of the files that can be read.
func Extensions() []string { return []string{".json", ".txt", ".yaml", ".yml"} }

// HasName reports whether a file may hold annotations.
func HasName(name string) bool { return slices.Contains(Extensions(), extensionOf(name)) }

func extensionOf(name string) string { return strings.ToLower(filepath.Ext(name)) }

// ErrNotListed is the error for an image that a set says nothing of.
var ErrNotListed = errors.New("it has no annotations for this image")

// A Set is the annotations of one image or many.
type Set struct {
	Path  string
	Files []string // all that it was read from

	classes  []class
	readers  index[imageReader]
	pages    index[*[]int] // of each stack whose pages are listed, in rising order
	only     imageReader   // if set, it is for whichever image asks
	unlisted imageReader   // for an image that has none; may be nil
}

type class struct {
	name     string
	category *int // its number in a COCO file
}

// An imageReader gives one image's objects, for a page of some size.
type imageReader func(size image.Point, page int) ([]found, error)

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
	case extensionOf(path) == ".json":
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
	ending := func(extension string) []string {
		return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return extensionOf(name) != extension })
	}
	if set, err := openJSONs(path, ending(".json")); set != nil || err != nil {
		return set, err
	}
	if slices.ContainsFunc(ending(".txt"), func(name string) bool { return looksLikeYOLO(filepath.Join(path, name)) }) {
		return openYOLO(path, ending(".txt"), false)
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

// A jsonFile has the fields of both kinds. Its entries are read when their image is.
type jsonFile struct {
	Shapes      []json.RawMessage
	ImageWidth  int
	ImageHeight int

	Images      []cocoImage
	Annotations []json.RawMessage
	Categories  []cocoCategory
}

func readJSON(path string) (file jsonFile, err error) {
	data, err := ReadText(path)
	if err == nil {
		err = safefile.Named(path, jsontext.Decode(data, &file))
	}
	return file, err
}

func openJSON(path string) (*Set, error) {
	file, err := readJSON(path)
	switch {
	case err != nil:
		return nil, err
	case file.Images != nil:
		return newCOCO(path, file)
	case file.Shapes == nil:
		return nil, fmt.Errorf(`%s: it has neither COCO's "images" nor labelme's "shapes"`, path)
	}
	s := &Set{Path: path}
	s.only = s.addLabelme(path, file)
	s.sortClasses()
	return s, nil
}

// openJSONs takes a folder's labelme files, or else its one COCO file. A damaged file fails only its own image.
func openJSONs(folder string, names []string) (*Set, error) {
	s := &Set{Path: folder}
	var cocos []string
	var firstFault error
	for _, name := range names {
		path := filepath.Join(folder, name)
		file, err := readJSON(path)
		switch {
		case err != nil:
			firstFault = cmp.Or(firstFault, err)
			s.readers.add(withoutExtension(name), func(image.Point, int) ([]found, error) { return nil, err })
		case file.Images != nil:
			cocos = append(cocos, path)
		case file.Shapes != nil:
			s.readers.add(withoutExtension(name), s.addLabelme(path, file))
		}
	}
	s.sortClasses()

	switch {
	case len(s.Files) > 0:
		return s, nil
	case len(cocos) > 1:
		return nil, fmt.Errorf("%s: it has several COCO files; give one of %s", folder, strings.Join(cocos, ", "))
	case len(cocos) == 1:
		return openJSON(cocos[0])
	}
	return nil, firstFault
}

// Lists reports whether the set has an entry for an image, named by its path within its folder.
func (s *Set) Lists(name string) bool { return s.only != nil || s.readers.find(name) != nil }

// Into replaces a state's objects by those for an image. The labels must be as Admit left them.
func (s *Set) Into(state document.State, name string, labels []uint8) (document.State, error) {
	read := s.only
	if read == nil {
		read = s.readers.find(name)
	}
	if read == nil && len(state.AllObjects()) == 0 { // silence is no reason to erase objects
		read = s.unlisted
	}
	if read == nil {
		return state, s.NotListed(name)
	}
	all, err := read(state.Source.Size(), state.Source.Page)
	if err != nil {
		return state, err
	}

	state.Objects = new(document.Objects)
	state.Picked, state.PickedAt = nil, 0
	for _, f := range all {
		state.Objects.List = append(state.Objects.List, &document.Object{Region: ndimage.RegionOf(labels[f.class], f.runs), Came: f.came})
	}
	return state, nil
}

// IntoAllPages is Into for every page of a stack that the set lists, and shows the first of
// them. A set that names no pages is for the one that is shown.
func (s *Set) IntoAllPages(state document.State, name string, labels []uint8) (_ document.State, err error) {
	pages := s.pages.find(name)
	if pages == nil {
		return s.Into(state, name, labels)
	}
	for _, page := range slices.Backward(*pages) {
		state, err = state.Turned(page)
		if err != nil {
			return state, fmt.Errorf("%s, image %s: %w", s.Path, name, err)
		}
		state, err = s.Into(state, name, labels)
		if err != nil {
			return state, err
		}
	}
	return state, nil
}

// NotListed is the error for an image that the set says nothing of.
func (s *Set) NotListed(name string) error {
	return fmt.Errorf("%s, for %s: %w", s.Path, name, ErrNotListed)
}

func checkSize(annotated, size image.Point) error {
	if annotated != (image.Point{}) && annotated != size {
		return fmt.Errorf("it was annotated at %d×%d, but the image is %d×%d", annotated.X, annotated.Y, size.X, size.Y)
	}
	return nil
}

// IsOfOneImage reports whether the set is a file that names no image.
func (s *Set) IsOfOneImage() bool { return s.only != nil }
