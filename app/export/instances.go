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
	for _, rings := range shapes.FaithfulOutlines(o.Region) {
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
	classes     *classes
}

func newInstances(*Batch) collection {
	return &instances{annotations: []fields{}, classes: newClasses()}
}

func (c *instances) add(_ context.Context, item Item) error {
	c.images = append(c.images, imageEntry(len(c.images)+1, item))
	categoryOf := c.classes.number(importedFirst(item.Labels), document.Label.CategoryNumber)
	for _, o := range item.Instances() {
		a := describe(o)
		set(a, "id", len(c.annotations)+1)
		set(a, "image_id", len(c.images))
		set(a, "category_id", categoryOf[o.Label])
		c.annotations = append(c.annotations, a)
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

// importedFirst lets the labels that came with a category's number keep it.
func importedFirst(labels document.Labels) document.Labels {
	isOwn := func(label document.Label) bool { return label.Category == "" }
	imported := slices.DeleteFunc(slices.Clone(labels), isOwn)
	return append(imported, slices.DeleteFunc(slices.Clone(labels), func(label document.Label) bool { return !isOwn(label) })...)
}

func (c *instances) write(w io.Writer) error {
	categories := []cocoCategory{}
	for _, number := range slices.Sorted(maps.Keys(c.classes.names)) {
		categories = append(categories, cocoCategory{number, c.classes.names[number]})
	}
	return json.NewEncoder(w).Encode(cocoFile[fields]{cocoMadeBy, c.images, c.annotations, categories})
}
