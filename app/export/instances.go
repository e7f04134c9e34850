package export

import (
	"context"
	"encoding/json"
	"io"
	"maps"
	"slices"

	"github.com/paulmach/orb"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
)

// polygonsOf returns an open ring for each part of an object, with its holes on slits.
func polygonsOf(o *document.Object) (polygons [][]orb.Point) {
	if o.Came != nil && o.Came.Polygons != nil {
		return slices.DeleteFunc(slices.Clone(o.Came.Polygons), func(points []orb.Point) bool { return len(points) == 0 })
	}
	for _, rings := range o.FaithfulOutlines() {
		polygons = append(polygons, shapes.Bridged(rings))
	}
	return polygons
}

// fields are those of a JSON object, so that the ones that other tools have added pass through.
type fields map[string]json.RawMessage

// fieldsAsTheyCame returns an object's entries if it came in this format, untouched.
func fieldsAsTheyCame(o *document.Object, format string) (all []fields) {
	if o.Came == nil || o.Came.Format != format {
		return nil
	}
	for _, entry := range o.Came.Entries {
		var f fields
		if json.Unmarshal(entry, &f) != nil || f == nil {
			return nil
		}
		all = append(all, f)
	}
	return all
}

func set[T any](f fields, name string, value T) {
	f[name], _ = json.Marshal(value) // only numbers, texts and lists of them are given
}

// instances is COCO with an annotation for each object.
type instances struct {
	images      []cocoImage
	annotations []fields
	labels      []uint8 // of each annotation
	classes
}

func newInstances(*Batch) collection { return &instances{annotations: []fields{}, classes: classes{}} }

func (c *instances) add(_ context.Context, item Item) error {
	c.images = append(c.images, imageEntry(len(c.images)+1, item))
	c.learn(item)
	for _, o := range item.Instances() {
		a := describe(o)
		set(a, "id", len(c.annotations)+1)
		set(a, "image_id", len(c.images))
		c.annotations = append(c.annotations, a)
		c.labels = append(c.labels, o.Label)
	}
	return nil
}

// describe keeps what came from COCO. Only a crowd keeps its RLE, since readers of polygons pass over crowds.
func describe(o *document.Object) fields {
	a := fields{}
	set(a, "iscrowd", 0)
	set(a, "area", o.Area)
	set(a, "bbox", [4]int{o.Bounds.Min.X, o.Bounds.Min.Y, o.Bounds.Dx(), o.Bounds.Dy()})
	for _, came := range fieldsAsTheyCame(o, annotation.COCO) {
		maps.Copy(a, came)
		if slices.Contains([]string{"1", "true"}, string(a["iscrowd"])) && a["segmentation"] != nil {
			return a
		}
	}

	lists := [][]float64{}
	for _, polygon := range polygonsOf(o) {
		var numbers []float64
		for _, p := range polygon {
			numbers = append(numbers, p[0], p[1])
		}
		lists = append(lists, numbers)
	}
	set(a, "segmentation", lists)
	return a
}

// categories gives each label the number that it came with, or else its own, or the next that is free.
func (c *instances) categories() map[uint8]int {
	numbers, taken := map[uint8]int{}, map[int]bool{}
	for _, imported := range []bool{true, false} {
		for _, id := range slices.Sorted(maps.Keys(c.classes)) {
			number := c.classes[id].CategoryNumber()
			if (c.classes[id].Category != "") != imported {
				continue
			}
			for taken[number] {
				number++
			}
			numbers[id], taken[number] = number, true
		}
	}
	return numbers
}

func (c *instances) write(w io.Writer) error {
	numbers, categories := c.categories(), []cocoCategory{}
	for id, number := range numbers {
		categories = append(categories, cocoCategory{number, c.classes[id].Name})
	}
	slices.SortFunc(categories, func(a, b cocoCategory) int { return a.ID - b.ID })
	for k, a := range c.annotations {
		set(a, "category_id", numbers[c.labels[k]])
	}
	return json.NewEncoder(w).Encode(cocoFile[fields]{cocoMadeBy, c.images, c.annotations, categories})
}
