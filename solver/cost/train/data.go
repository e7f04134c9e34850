package main

import (
	"image"
	"os"
	"path/filepath"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
)

// The labels of the sets that have two. In strokes 0 is unmarked, and in a truth not scored.
const object, background = 1, 2

// A labelled image is one of a benchmark set.
type labelled struct {
	document.State
	folder         string
	strokes, truth []uint8
}

func readSet(data, set string) (all []labelled) {
	folder := filepath.Join(data, set)
	for _, entry := range must(os.ReadDir(filepath.Join(folder, "images"))) {
		l := labelled{folder: folder}
		l.State = must(document.Decode(entry.Name(), must(os.ReadFile(filepath.Join(folder, "images", entry.Name()))), 1))
		l.strokes, l.truth = l.labels("scribbles"), l.labels("truth")
		l.Scribbles = document.NewScribbles(l.Source.Width, l.Source.Height, l.strokes)
		all = append(all, l)
	}
	return all
}

func (l labelled) labels(kind string) []uint8 {
	if l.Source.IsVolume() {
		labels, _, err := imageio.ReadLabelsOnto(l.Source.Image, filepath.Join(l.folder, kind, l.Source.Name))
		return must(labels, err)
	}
	return must(imageio.DecodeScribbles(l.partner(kind), l.Source.Width, l.Source.Height, nil, nil))
}

func (l labelled) partner(kind string) []byte {
	return must(os.ReadFile(filepath.Join(l.folder, kind, safefile.Stem(l.Source.Name)+".png")))
}

// plane reads the stored values of a grey picture that goes with the image.
func (l labelled) plane(kind string) ndimage.Image {
	m := must(imageio.Decode(l.partner(kind), 1))
	values := ndimage.New(ndimage.Flat(m.Width, m.Height))
	for i := range values.Values {
		values.Values[i] = m.Stored(0, i)
	}
	return values
}

func (l labelled) channels() (channels []ndimage.Source) {
	for band := range l.Source.Bands {
		readRow := func(y int, dst []float32) { l.Source.BandRow(band, y, dst) }
		channels = append(channels, ndimage.Source{Grid: l.Grid(), Channels: 1, Row: readRow})
	}
	return channels
}

// iou scores the cells that are found to be the object.
func iou(truth []uint8, found func(i int) bool) float64 {
	var both, either float64
	for i, label := range truth {
		if label == object && found(i) {
			both++
		}
		if label == object || label != 0 && found(i) {
			either++
		}
	}
	return both / either
}

// boxAround is the benchmark's box: that of the object, with a margin.
func boxAround(truth []uint8, grid ndimage.Grid, margin int) image.Rectangle {
	whole := image.Rect(0, 0, grid.Width(), grid.Height())
	runs := ndimage.RunsWhere(whole, func(x, y int) bool { return truth[y*grid.Width()+x] == object })
	return ndimage.RegionOf(object, runs).Bounds.Inset(-margin).Intersect(whole)
}
