package export

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/paulmach/orb"
	"go.yaml.in/yaml/v3"

	"scribblecut/app/annotation"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/safefile"
)

// yolo is the layout that Ultralytics trains on.
type yolo struct {
	*Batch
	classes     *classes
	description yaml.Node // the mapping in data.yaml, whose other entries are kept
}

func newYOLO(b *Batch) collection {
	y := &yolo{Batch: b, classes: newClasses(), description: yaml.Node{Kind: yaml.MappingNode}}
	// There is no path, so that the folders are found beside the file wherever it is moved.
	y.describe("train", scalar("images"))
	y.describe("val", scalar("images"))
	return y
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

func (y *yolo) filesOf(stem string) []string {
	return []string{filepath.Join("labels", stem+".txt"), filepath.Join("images", stem+".png"), filepath.Join("images", stem+".jpg")}
}

func (y *yolo) add(ctx context.Context, item Item) error {
	classOf, err := y.classesOf(ctx, item, y.classes)
	if err != nil {
		return err
	}
	var text bytes.Buffer
	for _, o := range item.Instances() {
		var rings []orb.Ring
		for _, polygon := range polygonsOf(o) {
			rings = append(rings, append(slices.Clone(polygon), polygon[0]))
		}
		if rings == nil {
			continue
		}
		text.WriteString(strconv.Itoa(classOf[o.Label]))
		share := func(v float64, of int) float64 { return min(max(v/float64(of), 0), 1) } // its reader refuses any other
		for _, p := range shapes.Bridged(rings) {
			fmt.Fprintf(&text, " %.6f %.6f", share(p[0], item.Source.Width), share(p[1], item.Source.Height))
		}
		text.WriteByte('\n')
	}

	if err := y.Batch.write(ctx, y.filesOf(item.Stem)[0], safefile.Bytes(text.Bytes())); err != nil {
		return err
	}
	return y.putImage(ctx, filepath.Join("images", item.Stem), item.Source, ".png", ".jpg")
}

func (y *yolo) write(w io.Writer) error {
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
