package export

import (
	"cmp"
	"context"
	"io"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/internal/safefile"
)

// yolo is the layout that Ultralytics trains on.
type yolo struct {
	*Batch
	classes     *classes
	description yaml.Node // the mapping in data.yaml, whose other entries are kept

	images      int
	used        map[string]bool   // the splits that have got images; "" is for none
	hasPolygons bool              // some file has
	boxed       map[string][]byte // for each file that has boxes, the same as polygons
}

func newYOLO(b *Batch) collection {
	return &yolo{
		Batch: b, classes: newClasses(), description: yaml.Node{Kind: yaml.MappingNode},
		used: map[string]bool{}, boxed: map[string][]byte{},
	}
}

func scalar(text string) *yaml.Node { return &yaml.Node{Kind: yaml.ScalarNode, Value: text} }

// entry returns the place of a key's value in the description, or −1.
func (y *yolo) entry(key string) int {
	for k := 0; k+1 < len(y.description.Content); k += 2 {
		if y.description.Content[k].Value == key {
			return k + 1
		}
	}
	return -1
}

func (y *yolo) describe(key string, value *yaml.Node) {
	if y.entry(key) < 0 {
		y.description.Content = append(y.description.Content, scalar(key), nil)
	}
	y.description.Content[y.entry(key)] = value
}

func (y *yolo) resume() error {
	path := annotation.ClassFileIn(y.folder)
	if path == "" {
		return nil
	}
	names, err := annotation.ReadClassNames(path)
	if err != nil {
		return err
	}
	y.classes.adopt(names)
	if path != y.file {
		return nil
	}
	text, err := annotation.ReadText(path)
	var file yaml.Node
	if err == nil && yaml.Unmarshal(text, &file) == nil { // its names have just been read
		y.description = *file.Content[0]
	}
	return err
}

// foldersOf lists those that the description has for a split.
func (y *yolo) foldersOf(split string) (folders []string) {
	if k := y.entry(split); k >= 0 && y.description.Content[k].Decode(&folders) != nil {
		return []string{y.description.Content[k].Value}
	}
	return folders
}

// place returns a result's path below images and labels. The trainer finds a label by replacing the last
// /images/ in its image's path, so no further folder may have that name. A result that is there already stays in its split.
func (y *yolo) place(stem, split string) (within, finalSplit string) {
	parts := strings.Split(filepath.ToSlash(stem), "/")
	folders := slices.DeleteFunc(slices.Clone(parts[:len(parts)-1]), func(folder string) bool {
		return folder == "images" || split != "" && annotation.SplitNamed(folder) == split
	})
	within = filepath.Join(append(folders, parts[len(parts)-1])...)
	for _, earlier := range []string{"", annotation.Train, annotation.Validation, annotation.Test} {
		file := filepath.Join(y.folder, "labels", earlier, within+".txt")
		if annotation.SplitOf(stem) == "" && safefile.Exists(file) && !y.written.Has(file) {
			return filepath.Join(earlier, within), earlier
		}
	}
	if split == "" && !slices.Equal(y.foldersOf(annotation.Train), y.foldersOf(annotation.Validation)) {
		split = annotation.Train
	}
	return filepath.Join(split, within), split
}

func (y *yolo) filesOf(stem string) []string {
	within, _ := y.place(stem, y.splits[stem])
	return []string{filepath.Join("labels", within+".txt"), filepath.Join("images", within+".png"), filepath.Join("images", within+".jpg")}
}

func (y *yolo) add(ctx context.Context, item Item) error {
	within, split := y.place(item.Stem, y.splitOf(item))
	y.used[split] = true
	y.images++
	classOf, err := y.classesOf(ctx, item, y.classes)
	if err != nil {
		return err
	}

	name, objects := filepath.Join("labels", within+".txt"), item.Instances()
	text := polygonLines(objects, classOf, item.Source.Size())
	switch pose := poseOf(item.Provenance); {
	case pose != nil:
		text = boxLines(objects, classOf, item.Source.Size(), pose.Shape[0]*pose.Shape[1])
		y.describe("kpt_shape", numbersNode(pose.Shape[:]))
		if pose.Flipped != nil {
			y.describe("flip_idx", numbersNode(pose.Flipped))
		}
	case !slices.ContainsFunc(objects, func(o *document.Object) bool { return boxAsItCame(o) == nil }):
		y.boxed[name], text = text, boxLines(objects, classOf, item.Source.Size(), 0)
	default:
		y.hasPolygons = true
	}
	if err := y.Batch.write(ctx, name, safefile.Bytes(text)); err != nil {
		return err
	}
	return y.putImage(ctx, filepath.Join("images", within), item.Source, ".png", ".jpg")
}

// finish makes polygons of all boxes if any object has one, since the trainer takes no mixture.
func (y *yolo) finish(ctx context.Context) (err error) {
	for name, text := range y.boxed {
		if y.hasPolygons && len(text) > 0 {
			err = cmp.Or(err, safefile.Write(ctx, filepath.Join(y.folder, name), safefile.Bytes(text)))
		}
	}
	return err
}

func numbersNode(numbers []int) *yaml.Node {
	list := &yaml.Node{Kind: yaml.SequenceNode, Style: yaml.FlowStyle}
	for _, number := range numbers {
		list.Content = append(list.Content, scalar(strconv.Itoa(number)))
	}
	return list
}

// describeSplits adds the folders that have got images. There is no path, so that they are found beside the file wherever it is moved.
func (y *yolo) describeSplits() {
	const unsplit = "images"
	for _, split := range []string{annotation.Train, annotation.Validation, annotation.Test} {
		folders, own := y.foldersOf(split), unsplit+"/"+split
		if slices.Equal(folders, []string{unsplit}) && y.used[split] {
			folders = nil
		}
		switch {
		case y.used[split] && !slices.Contains(folders, own):
			folders = append(folders, own)
		case folders == nil && split != annotation.Test: // the trainer needs both
			folders = []string{unsplit}
		default:
			continue
		}
		list := &yaml.Node{Kind: yaml.SequenceNode}
		for _, folder := range folders {
			list.Content = append(list.Content, scalar(folder))
		}
		if len(folders) == 1 {
			list = list.Content[0]
		}
		y.describe(split, list)
	}
}

func (y *yolo) write(w io.Writer) error {
	y.describeSplits()
	names, all := &yaml.Node{Kind: yaml.MappingNode}, y.classes.dense()
	for number, name := range all {
		quoted := scalar(name)
		quoted.Style = yaml.DoubleQuotedStyle // "no" and "1" must stay text
		names.Content = append(names.Content, scalar(strconv.Itoa(number)), quoted)
	}
	y.describe("names", names)
	if y.entry("nc") >= 0 {
		y.describe("nc", scalar(strconv.Itoa(len(all))))
	}
	return yaml.NewEncoder(w).Encode(&y.description)
}
