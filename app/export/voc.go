package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"image"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/annotation"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
)

// vocMost is the highest number of a class or an object, since 255 means void.
const vocMost = 254

// voc is the segmentation part of a PASCAL VOC year.
type voc struct {
	*Batch
	classes *classes
	heading []string            // the lines of class_names.txt up to the background's
	stems   map[string][]string // by split
}

func newVOC(b *Batch) collection {
	return &voc{Batch: b, classes: newClasses(), heading: []string{annotation.BackgroundName}, stems: map[string][]string{}}
}

func (v *voc) resume() error {
	names, err := readLines(v.file)
	if len(names) == 0 {
		return err
	}
	lines := 1
	if names[0] == annotation.VoidName && len(names) > 1 { // labelme's list starts with the void
		lines++
	}
	v.heading = names[:lines]
	v.classes.adopt(names[lines:])
	return nil
}

// readLines gives none for a file that is not there.
func readLines(path string) ([]string, error) {
	if !safefile.Exists(path) {
		return nil, nil
	}
	lines, err := annotation.ReadClassNames(path)
	if len(lines) == 1 && lines[0] == "" {
		return nil, err
	}
	return lines, err
}

func (v *voc) filesOf(stem string) []string {
	return []string{
		filepath.Join("SegmentationClass", stem+".png"), filepath.Join("SegmentationObject", stem+".png"),
		filepath.Join("JPEGImages", stem+".jpg"),
	}
}

func (v *voc) add(ctx context.Context, item Item) error {
	objects := item.Instances()
	if len(objects) > vocMost {
		return fmt.Errorf("%s has %d objects, and VOC can number %d; use the format instances", item.Name, len(objects), vocMost)
	}
	var names []string
	if json.Unmarshal(item.Provenance.In(prior.VOC).Set, &names) == nil && len(names) > 0 && len(v.classes.names) == 0 {
		v.heading = names[:1]
		v.classes.adopt(names[1:])
	}
	classOf, err := v.classesOf(ctx, item, v.classes)
	if err != nil {
		return err
	}
	bounds, numbers := item.Source.Display.Rect, numbersOf(objects, vocMost)
	byClass, byObject := image.NewPaletted(bounds, imageio.VOCPalette()), image.NewPaletted(bounds, imageio.VOCPalette())
	paintVoid := func() {
		ndimage.Paint(byClass.Pix, item.Source.Width, item.Provenance.Any().Void, vocMost+1)
		ndimage.Paint(byObject.Pix, item.Source.Width, item.Provenance.Any().Void, vocMost+1)
	}
	paintVoid()
	for k, o := range objects {
		if classOf[o.Label] >= vocMost {
			return fmt.Errorf("with %s there would be more than the %d classes that VOC can number", item.Name, vocMost)
		}
		ndimage.Paint(byClass.Pix, item.Source.Width, o.Runs, uint8(classOf[o.Label]+1))
		ndimage.Paint(byObject.Pix, item.Source.Width, o.Runs, uint8(numbers[k]))
	}
	if item.Prior != nil { // the solver has only guessed there
		paintVoid()
	}

	for k, picture := range []image.Image{byClass, byObject} {
		save := func(path string) error { return savePicture(ctx, path, picture, imageio.Indices, item.State) }
		if err := v.put(filepath.Join(v.folder, v.filesOf(item.Stem)[k]), save); err != nil {
			return err
		}
	}
	split := cmp.Or(v.splitOf(item), annotation.Train)
	v.stems[split] = append(v.stems[split], oneLine(filepath.ToSlash(item.Stem)))
	return v.putImage(ctx, filepath.Join("JPEGImages", item.Stem), item.Source, ".jpg")
}

func linesOf(texts []string) func(io.Writer) error {
	var file bytes.Buffer
	for _, text := range texts {
		file.WriteString(oneLine(text) + "\n")
	}
	return safefile.Bytes(file.Bytes())
}

// finish adds the images to those that are listed. One that is listed already stays in its split.
func (v *voc) finish(ctx context.Context) (err error) {
	const both = "trainval"
	pathOf := func(name string) string { return filepath.Join(v.folder, "ImageSets", "Segmentation", name+".txt") }
	_ = os.MkdirAll(filepath.Dir(pathOf(both)), 0o777) // the write that follows tells what is wrong
	splits, lists, splitOf := []string{annotation.Train, annotation.Validation, annotation.Test}, map[string][]string{}, map[string]string{}
	for _, name := range slices.Concat([]string{both}, splits) {
		lists[name], err = readLines(pathOf(name))
		if err != nil {
			return err
		}
		for _, stem := range lists[name] {
			splitOf[stem] += name + " "
		}
	}
	for _, split := range splits {
		for _, stem := range v.stems[split] {
			if strings.TrimPrefix(splitOf[stem], both+" ") == "" {
				lists[split] = append(lists[split], stem)
			}
			if !strings.HasPrefix(splitOf[stem], both) && split != annotation.Test {
				lists[both] = append(lists[both], stem)
			}
		}
	}
	for name, stems := range lists {
		if len(stems) > 0 || name == annotation.Train {
			err = cmp.Or(err, safefile.Write(ctx, pathOf(name), linesOf(stems)))
		}
	}
	return err
}

func (v *voc) write(w io.Writer) error {
	return linesOf(slices.Concat(v.heading, v.classes.dense()))(w)
}
