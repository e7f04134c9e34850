package export

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"os"
	"path/filepath"
	"slices"

	"scribblecut/app/annotation"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
)

// vocMost is the highest number of a class or an object, since 255 means void.
const vocMost = 254

// voc is the segmentation part of a PASCAL VOC year.
type voc struct {
	*Batch
	classes *classes
	heading []string // the lines of class_names.txt up to the background's
	stems   []string
}

func newVOC(b *Batch) collection {
	return &voc{Batch: b, classes: newClasses(), heading: []string{"_background_"}}
}

// vocPalette deals each index's bits out to red, green and blue, from their highest down.
func vocPalette() (palette color.Palette) {
	for index := range 256 {
		var c [3]uint8
		for bit := range 8 {
			c[bit%3] |= uint8(index>>bit&1) << (7 - bit/3)
		}
		palette = append(palette, color.NRGBA{c[0], c[1], c[2], 255})
	}
	return palette
}

func (v *voc) resume() error {
	names, err := readLines(v.file)
	if len(names) == 0 {
		return err
	}
	lines := 1
	if names[0] == "__ignore__" && len(names) > 1 { // labelme's list starts with the void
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
	classOf, err := v.classesOf(ctx, item, v.classes)
	if err != nil {
		return err
	}
	byClass, byObject := image.NewPaletted(item.Source.Display.Rect, vocPalette()), image.NewPaletted(item.Source.Display.Rect, vocPalette())
	for k, o := range objects {
		if classOf[o.Label] >= vocMost {
			return fmt.Errorf("with %s there would be more than the %d classes that VOC can number", item.Name, vocMost)
		}
		ndimage.Paint(byClass.Pix, item.Source.Width, o.Runs, uint8(classOf[o.Label]+1))
		ndimage.Paint(byObject.Pix, item.Source.Width, o.Runs, uint8(k+1))
	}

	for k, picture := range []image.Image{byClass, byObject} {
		save := func(path string) error { return savePicture(ctx, path, picture, imageio.Indices, item.State) }
		if err := v.put(filepath.Join(v.folder, v.filesOf(item.Stem)[k]), save); err != nil {
			return err
		}
	}
	v.stems = append(v.stems, oneLine(filepath.ToSlash(item.Stem)))
	return v.putImage(ctx, filepath.Join("JPEGImages", item.Stem), item.Source, ".jpg")
}

func linesOf(texts []string) func(io.Writer) error {
	var file bytes.Buffer
	for _, text := range texts {
		file.WriteString(oneLine(text) + "\n")
	}
	return safefile.Bytes(file.Bytes())
}

// writeLists adds the images to those that are listed. One that is for validation stays out of training.
func (v *voc) writeLists(ctx context.Context) error {
	folder := filepath.Join(v.folder, "ImageSets", "Segmentation")
	_ = os.MkdirAll(folder, 0o777) // the write that follows tells what is wrong
	validation, err := readLines(filepath.Join(folder, "val.txt"))
	if err != nil {
		return err
	}
	for name, elsewhere := range map[string][]string{"train.txt": validation, "trainval.txt": nil} {
		stems, err := readLines(filepath.Join(folder, name))
		if err != nil {
			return err
		}
		listed := map[string]bool{}
		for _, stem := range slices.Concat(stems, elsewhere) {
			listed[stem] = true
		}
		stems = append(stems, slices.DeleteFunc(slices.Clone(v.stems), func(stem string) bool { return listed[stem] })...)
		if err := safefile.Write(ctx, filepath.Join(folder, name), linesOf(stems)); err != nil {
			return err
		}
	}
	return nil
}

func (v *voc) write(w io.Writer) error {
	return linesOf(slices.Concat(v.heading, v.classes.dense()))(w)
}
