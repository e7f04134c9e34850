package annotation

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"image"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"go.yaml.in/yaml/v3"

	"scribblecut/app/document"
	"scribblecut/app/internal/listing"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

// mostClasses leaves one label for the background.
const mostClasses = math.MaxUint8 - 1

// nameFiles list the classes, in a data set's top folder or beside its labels.
var nameFiles = []string{"data.yaml", "dataset.yaml", "data.yml", "classes.txt", "obj.names"}

// openYOLOSet reads the labels below a data set's description.
func openYOLOSet(description string) (*Set, error) {
	names, err := ReadClassNames(description)
	if err != nil {
		return nil, err
	}
	root := filepath.Dir(description)
	isText := func(name string) bool { return extensionOf(name) == ".txt" }
	files, err := listing.Tree(root, isText, project.HoldsNoWork)
	files = slices.DeleteFunc(files, func(name string) bool { return !slices.Contains(strings.Split(tidy(name), "/"), "labels") })
	if err == nil && len(files) == 0 {
		err = fmt.Errorf("%s: there is no folder named labels beside it, or none with .txt files", description)
	}
	if err != nil {
		return nil, err
	}
	s := &Set{Path: description, Files: []string{description}}
	s.addYOLO(root, files, names)
	return s, nil
}

// openYOLO reads label files in a folder, with the names of their classes if those are near.
func openYOLO(folder string, files []string, forAnyImage bool) (*Set, error) {
	const levelsUp = 3 // as from labels/train
	s := &Set{Path: folder}
	var names []string
	for level := 0; level < levelsUp && names == nil; level++ {
		path := ClassFileIn(filepath.Join(folder, strings.Repeat("../", level)))
		if path == "" {
			continue
		}
		var err error
		names, err = ReadClassNames(path)
		if err != nil {
			return nil, err
		}
		s.Files = append(s.Files, path)
	}

	s.addYOLO(folder, files, names)
	if forAnyImage {
		s.Path = filepath.Join(folder, files[0])
		s.only = s.readers.find(files[0])
	}
	return s, nil
}

// ReadClassNames reads a data set's list of classes: a YAML file with names, or a text with one on each line.
func ReadClassNames(path string) (names []string, err error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	if !strings.HasPrefix(extensionOf(path), ".y") {
		for _, line := range lines(bytes.TrimSpace(text)) {
			names = append(names, strings.TrimSpace(line))
		}
		return names, nil
	}

	var file struct{ Names yaml.Node }
	var numbered map[int]string
	if err := yaml.Unmarshal(text, &file); err != nil {
		return nil, fmt.Errorf("%s: it is damaged: %s", path, strings.Join(strings.Fields(err.Error()), " "))
	}
	if file.Names.Kind == 0 || file.Names.Decode(&names) != nil && file.Names.Decode(&numbered) != nil {
		return nil, fmt.Errorf(`%s: its "names" must be a list, or numbers with their names`, path)
	}
	for k, name := range numbered {
		if k < 0 || k >= mostClasses {
			return nil, fmt.Errorf("%s: it has a class %d, and they must be from 0 to %d", path, k, mostClasses-1)
		}
		names = append(names, make([]string, max(k+1-len(names), 0))...)
		names[k] = name
	}
	return names, nil
}

func lines(text []byte) []string {
	return strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text)), "\n")
}

// addYOLO without names has as many classes as the files use.
func (s *Set) addYOLO(folder string, files, names []string) {
	count := len(names)
	for _, name := range files {
		path := filepath.Join(folder, name)
		s.Files = append(s.Files, path)
		s.readers.add(withoutLabels(withoutExtension(name)), func(size image.Point, _ int) ([]found, error) { return readYOLO(path, size, count) })
		if names == nil {
			all, _ := readYOLO(path, image.Pt(1, 1), mostClasses) // its image will tell of a fault
			for _, f := range all {
				count = max(count, f.class+1)
			}
		}
	}
	if names == nil {
		count = max(count, 1)
	}
	for k := range count {
		s.classes = append(s.classes, class{name: fmt.Sprint("Class ", k)})
		if k < len(names) {
			s.classes[k].name = cmp.Or(names[k], s.classes[k].name)
		}
	}
	s.unlisted = func(image.Point, int) ([]found, error) { return nil, nil } // an image without a file shows no object
}

// withoutLabels turns the path of a label file into that of its image, which is in "images" instead.
func withoutLabels(name string) string {
	return strings.Replace("/"+tidy(name), "/labels/", "/images/", 1)
}

func looksLikeYOLO(path string) bool {
	all, err := readYOLO(path, image.Pt(1, 1), mostClasses)
	return err == nil && len(all) > 0
}

func readYOLO(path string, size image.Point, classes int) (all []found, err error) {
	text, err := ReadText(path)
	if err != nil {
		return nil, err
	}
	for n, line := range lines(text) {
		words := strings.Fields(line)
		if len(words) == 0 {
			continue
		}
		f, err := readLine(words, size, classes)
		if err != nil {
			return nil, fmt.Errorf("%s, line %d: %w", path, n+1, err)
		}
		all = append(all, f)
	}
	return all, nil
}

// readLine takes a class and a polygon, or a box by its centre and size. A last number may be a confidence.
func readLine(words []string, size image.Point, classes int) (found, error) {
	const slack = 0.1 // beyond the image's edges
	f := found{came: &document.Annotation{Format: YOLO}}
	numbers := make([]float64, len(words))
	for k, word := range words {
		v, err := strconv.ParseFloat(word, 64)
		switch {
		case err != nil || math.IsNaN(v):
			return f, fmt.Errorf("%.20q is not a number", word)
		case k == 0 && (v != math.Trunc(v) || v < 0 || v >= float64(classes)):
			return f, fmt.Errorf("the class is %s, and must be from 0 to %d", word, classes-1)
		case k > 0 && (v < -slack || v > 1+slack):
			return f, fmt.Errorf("%s is outside 0 to 1; coordinates are shares of the width and height", word)
		}
		numbers[k] = v
	}

	f.class = int(numbers[0])
	points := pointsOf(numbers[1:1+(len(numbers)-1)&^1], float64(size.X), float64(size.Y))
	switch len(points) {
	case 0, 1:
		return f, errors.New("it has too few numbers for a box or a polygon")
	case 2:
		centre, half := points[0], orb.Point{points[1][0] / 2, points[1][1] / 2}
		points = rectangle(orb.Point{centre[0] - half[0], centre[1] - half[1]}, orb.Point{centre[0] + half[0], centre[1] + half[1]})
	}
	f.addPolygon(points, size)
	return f, nil
}

// ClassFileIn returns the path of the file that names a folder's YOLO classes, or "".
func ClassFileIn(folder string) string {
	for _, name := range nameFiles {
		if path := filepath.Join(folder, name); safefile.IsFile(path) {
			return path
		}
	}
	return ""
}
