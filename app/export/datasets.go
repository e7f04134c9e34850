package export

import (
	"bytes"
	"context"
	"fmt"
	"image"
	"image/color"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"go.yaml.in/yaml/v3"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/safefile"
)

// classes are the labels of all images of a batch, without the background.
type classes map[uint8]document.Label

func (c classes) learn(item Item) {
	for _, label := range item.Labels {
		if _, ok := c[label.ID]; !ok && label.ID != document.Background {
			c[label.ID] = label
		}
	}
}

// classOf counts from 0 and passes over the background. It goes by the label's
// number alone, so it is the same for every image and in every export.
func classOf(id uint8) int {
	if id < document.Background {
		return int(id) - 1
	}
	return int(id) - 2
}

// names has one for every class up to the last.
func (c classes) names() (names []string) {
	last := slices.Max(append(slices.Collect(maps.Keys(c)), document.Foreground))
	for id := 1; id <= int(last); id++ {
		label, known := c[uint8(id)]
		if !known {
			label = document.DefaultLabel(uint8(id))
		}
		if label.ID != document.Background {
			names = append(names, label.Name)
		}
	}
	return names
}

// putImage copies the image, if every reader will see it as we do and it has one
// of some extensions. Otherwise it writes it anew, with the first.
func (b *Batch) putImage(ctx context.Context, stem string, source *document.Source, extensions ...string) error {
	extension := imageio.ExtensionOf(source.Data)
	asItIs := slices.Contains(extensions, extension) && !source.Irregular && !source.Deep() && !source.Composite
	if !asItIs {
		extension = extensions[0]
	}
	path := filepath.Join(b.folder, stem+extension)
	there, _ := safefile.FingerprintAt(path) // there may be nothing yet
	switch {
	case asItIs && there == safefile.FingerprintOf(source.Data):
		return nil
	case asItIs:
		return b.write(ctx, stem+extension, safefile.Bytes(source.Data))
	}
	return b.put(path, func(path string) error {
		encode, err := imageio.EncoderFor(path, 0)
		if err != nil {
			return err
		}
		return safefile.Write(ctx, path, func(w io.Writer) error { return encode(w, source.Display, imageio.Tags{DPI: source.DPI}) })
	})
}

// yolo is the layout that Ultralytics trains on.
type yolo struct {
	*Batch
	classes
}

func newYOLO(b *Batch) collection { return &yolo{b, classes{}} }

func (y *yolo) add(ctx context.Context, item Item) error {
	var text bytes.Buffer
	for _, o := range item.Instances() {
		var rings []orb.Ring
		for _, polygon := range polygonsOf(o) {
			rings = append(rings, append(slices.Clone(polygon), polygon[0]))
		}
		if rings == nil {
			continue
		}
		text.WriteString(strconv.Itoa(classOf(o.Label)))
		share := func(v float64, of int) float64 { return min(max(v/float64(of), 0), 1) } // its reader refuses any other
		for _, p := range shapes.Bridged(rings) {
			fmt.Fprintf(&text, " %.6f %.6f", share(p[0], item.Source.Width), share(p[1], item.Source.Height))
		}
		text.WriteByte('\n')
	}

	y.learn(item)
	if err := y.Batch.write(ctx, filepath.Join("labels", item.Stem+".txt"), safefile.Bytes(text.Bytes())); err != nil {
		return err
	}
	return y.putImage(ctx, filepath.Join("images", item.Stem), item.Source, ".png", ".jpg")
}

// write gives no path, so that the folders are found beside the file wherever it is moved.
func (y *yolo) write(w io.Writer) error {
	names := map[int]*yaml.Node{}
	for k, name := range y.names() {
		names[k] = &yaml.Node{Kind: yaml.ScalarNode, Style: yaml.DoubleQuotedStyle, Value: name} // "no" and "1" must stay text
	}
	return yaml.NewEncoder(w).Encode(struct {
		Train, Val string
		Names      map[int]*yaml.Node
	}{"images", "images", names})
}

// voc is the segmentation part of a PASCAL VOC year.
type voc struct {
	*Batch
	classes
	stems []string
}

func newVOC(b *Batch) collection { return &voc{Batch: b, classes: classes{}} }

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

func (v *voc) add(ctx context.Context, item Item) error {
	const mostObjects = 254 // 255 means void
	objects := item.Instances()
	if len(objects) > mostObjects {
		return fmt.Errorf("%s has %d objects, and VOC can number %d; use the format instances", item.Name, len(objects), mostObjects)
	}
	byClass, byObject := image.NewPaletted(item.Source.Display.Rect, vocPalette()), image.NewPaletted(item.Source.Display.Rect, vocPalette())
	for k, o := range objects {
		shapes.Paint(byClass.Pix, item.Source.Width, o.Runs, uint8(classOf(o.Label)+1))
		shapes.Paint(byObject.Pix, item.Source.Width, o.Runs, uint8(k+1))
	}

	for folder, picture := range map[string]image.Image{"SegmentationClass": byClass, "SegmentationObject": byObject} {
		save := func(path string) error { return savePicture(ctx, path, picture, imageio.Indices, item.State) }
		if err := v.put(filepath.Join(v.folder, folder, item.Stem+".png"), save); err != nil {
			return err
		}
	}
	v.learn(item)
	v.stems = append(v.stems, filepath.ToSlash(item.Stem))
	return v.putImage(ctx, filepath.Join("JPEGImages", item.Stem), item.Source, ".jpg")
}

func linesOf(texts []string) func(io.Writer) error {
	var file bytes.Buffer
	for _, text := range texts {
		file.WriteString(strings.NewReplacer("\n", " ", "\r", " ").Replace(text) + "\n")
	}
	return safefile.Bytes(file.Bytes())
}

func (v *voc) writeLists(ctx context.Context) error {
	for _, list := range []string{"train.txt", "trainval.txt"} {
		if err := v.Batch.write(ctx, filepath.Join("ImageSets", "Segmentation", list), linesOf(v.stems)); err != nil {
			return err
		}
	}
	return nil
}

func (v *voc) write(w io.Writer) error {
	return linesOf(append([]string{"_background_"}, v.names()...))(w)
}
