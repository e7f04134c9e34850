package annotation

import (
	"bytes"
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"path"
	"path/filepath"
	"slices"
	"strings"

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

// A yoloSet is the label files of a data set, and what its description says of them.
type yoloSet struct {
	files   index[string]
	byPath  map[string]string // by their full paths, tidied
	root    string
	classes int

	keypoints [2]int // their number, and the values of each; zeros if it has none
	fields    json.RawMessage
	splits    map[string][]string // each one's folders or images
}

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
	s.addYOLO(root, files, names, s.Files)
	return s, nil
}

// addYOLO without names has as many classes as the files use.
func (s *Set) addYOLO(folder string, files, names, descriptions []string) {
	y := &yoloSet{byPath: map[string]string{}, root: Image{Path: folder}.fullPath(), classes: mostClasses}
	for _, path := range descriptions {
		y.describe(path)
	}
	count := len(names)
	for _, name := range files {
		path := filepath.Join(folder, name)
		s.Files, y.byPath[Image{Path: path}.fullPath()] = append(s.Files, path), path
		y.files.add(replaceLast("/"+tidy(withoutExtension(name)), "/labels/", "/images/"), path)
		if names == nil {
			count = max(count, y.classesIn(path), 1)
		}
	}
	for k := range count {
		s.classes = append(s.classes, class{name: fmt.Sprint("Class ", k)})
		if k < len(names) {
			s.classes[k].name = cmp.Or(strings.TrimSpace(names[k]), s.classes[k].name)
		}
	}
	y.classes, s.yolo = count, y
}

// describe takes the splits and the keypoints from a description, whose names have been read.
func (y *yoloSet) describe(path string) {
	var file struct {
		Train, Val, Test yaml.Node
		Keypoints        []int `yaml:"kpt_shape"`
		Flipped          []int `yaml:"flip_idx"`
	}
	text, err := ReadText(path)
	if err != nil || yaml.Unmarshal(text, &file) != nil {
		return // a plain list of names
	}
	if len(file.Keypoints) == 2 && file.Keypoints[0] > 0 && file.Keypoints[1] >= 2 {
		y.keypoints = [2]int(file.Keypoints)
		y.fields, _ = json.Marshal(Pose{y.keypoints, file.Flipped}) // numbers always can be
	}
	y.splits = map[string][]string{Train: placesIn(file.Train, path), Validation: placesIn(file.Val, path), Test: placesIn(file.Test, path)}
	if slices.Equal(y.splits[Train], y.splits[Validation]) {
		y.splits = nil
	}
}

// A Pose is what a description says of keypoints. It is the Set of a YOLO page's provenance.
type Pose struct {
	Shape   [2]int `json:"kpt_shape"`
	Flipped []int  `json:"flip_idx,omitempty"`
}

// placesIn lists the folders or images of a split, which a description gives as a folder, a text file that lists images, or several.
func placesIn(node yaml.Node, description string) (places []string) {
	var entries []string
	if node.Decode(&entries) != nil {
		entries = []string{node.Value}
	}
	for _, entry := range entries {
		listed := []string{entry}
		if extensionOf(entry) == ".txt" {
			listed, _ = ReadClassNames(filepath.Join(filepath.Dir(description), entry)) // without it the folders' names tell
		}
		for _, place := range listed {
			places = append(places, strings.ReplaceAll(tidy(place), "../", ""))
		}
	}
	slices.Sort(places)
	return places
}

func (y *yoloSet) provenanceOf(m Image) document.Provenance {
	p := document.Provenance{Format: YOLO, Set: y.fields, Split: m.split()}
	for place, longest := m.fullPath(), true; longest && strings.Contains(place, "/"); place = path.Dir(place) {
		for _, split := range []string{Train, Test, Validation} {
			for _, tail := range tails(place) {
				if _, listed := slices.BinarySearch(y.splits[split], tail); listed {
					p.Split, longest = split, false
				}
			}
		}
	}
	return p
}

func replaceLast(text, old, replacement string) string {
	if at := strings.LastIndex(text, old); at >= 0 {
		return text[:at] + replacement + text[at+len(old):]
	}
	return text
}

// readerFor pairs as the trainer does: it replaces the last /images/ in the image's path.
// Only for an image that lies elsewhere does it go by the name.
func (y *yoloSet) readerFor(m Image) imageReader {
	full := "/" + m.fullPath()
	file := y.byPath[tidy(replaceLast(withoutExtension(full), "/images/", "/labels/"))+".txt"]
	if within, ok := strings.CutPrefix(full, "/"+y.root); file == "" && (!ok || !strings.Contains(within, "/images/")) {
		file = y.files.find(m)
	}
	if file == "" {
		return nil
	}
	return y.reader(file, m)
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

	s.addYOLO(folder, files, names, s.Files)
	if forAnyImage {
		s.Path = filepath.Join(folder, files[0])
		s.only = s.yolo.reader(s.Path, Image{})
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

// ClassFileIn returns the path of the file that names a folder's YOLO classes, or "".
func ClassFileIn(folder string) string {
	for _, name := range nameFiles {
		if path := filepath.Join(folder, name); safefile.IsFile(path) {
			return path
		}
	}
	return ""
}
