package export

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/outline"
)

// instances is COCO with an annotation for each object. What came from COCO keeps its IDs and its other fields.
type instances struct {
	images      []fields
	annotations []instance
	classes     *classes
	sets        []json.RawMessage // the shared fields of each file that was imported
}

type instance struct {
	id     json.RawMessage // nil for a new one
	image  int             // its place among the images
	fields json.RawMessage // all others; as text they take a fraction of a map's memory
}

func newInstances(*Batch) collection { return &instances{classes: newClasses()} }

func (c *instances) add(_ context.Context, item Item) error {
	came := item.Provenance.In(annotation.COCO)
	if came.Set != nil && !slices.ContainsFunc(c.sets, func(s json.RawMessage) bool { return bytes.Equal(s, came.Set) }) {
		c.sets = append(c.sets, came.Set)
	}
	image, own := fieldsOf(came.Image), imageEntry(0, item)
	if !strings.HasSuffix(strings.ReplaceAll(textOf(image["file_name"]), `\`, "/"), own.FileName) {
		set(image, "file_name", own.FileName)
	}
	set(image, "width", own.Width)
	set(image, "height", own.Height)
	if own.Page > 0 {
		set(image, "page", own.Page)
	}

	categoryOf := c.classes.number(importedFirst(item.Labels, came.Set != nil, item.IDs), document.Label.CategoryNumber)
	var entries []fields
	for _, o := range item.Instances() {
		a := describe(o)
		set(a, "category_id", categoryOf[o.Label])
		entries = append(entries, a)
	}
	for _, a := range withOthers(entries, came) {
		entry := instance{id: a["id"], image: len(c.images)}
		delete(a, "id")
		delete(a, "image_id")
		entry.fields, _ = json.Marshal(a) // each value is JSON
		c.annotations = append(c.annotations, entry)
	}
	c.images = append(c.images, image)
	return nil
}

func textOf(value json.RawMessage) (text string) {
	_ = json.Unmarshal(value, &text) // another kind is as good as none
	return text
}

// describe keeps what came from COCO. Only a crowd keeps its RLE, since readers of polygons pass over crowds.
func describe(o *document.Object) fields {
	a := fields{}
	set(a, "iscrowd", 0)
	set(a, "area", o.Area)
	set(a, "bbox", [4]int{o.Bounds.Min.X, o.Bounds.Min.Y, o.Bounds.Dx(), o.Bounds.Dy()})
	for _, came := range entriesOf(o, annotation.COCO) {
		if o.Came.Edited {
			maps.DeleteFunc(came, func(name string, _ json.RawMessage) bool {
				return name == "area" || name == "bbox" || name == "segmentation"
			})
		}
		maps.Copy(a, came)
		if slices.Contains([]string{"1", "true"}, string(a["iscrowd"])) && a["segmentation"] != nil {
			return a
		}
	}

	lists := [][]float64{}
	for _, polygon := range outline.Of(o) {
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
// Beside them, the first label is left out while it is unnamed and unused.
func importedFirst(labels document.Labels, anyImported bool, used []uint8) document.Labels {
	if first := document.DefaultLabel(document.Foreground); anyImported && labels.Get(first.ID) == first && !slices.Contains(used, first.ID) {
		labels = labels.Without(first.ID)
	}
	isOwn := func(label document.Label) bool { return label.Category == "" }
	imported := slices.DeleteFunc(slices.Clone(labels), isOwn)
	return append(imported, slices.DeleteFunc(slices.Clone(labels), func(label document.Label) bool { return !isOwn(label) })...)
}

// distinct gives each ID that is missing or repeated a number after the largest.
func distinct(ids []json.RawMessage) []json.RawMessage {
	last, taken := 0, map[string]bool{"": true, "null": true}
	for _, id := range ids {
		number, _ := strconv.Atoi(strings.Trim(string(id), `"`)) // 0 for a text
		last = max(last, min(number, math.MaxInt-len(ids)))
	}
	for k, id := range ids {
		if taken[string(id)] {
			last++
			ids[k] = strconv.AppendInt(nil, int64(last), 10)
		}
		taken[string(id)] = true
	}
	return ids
}

// categories keeps each imported one's other fields. Those of a set with more than a document can hold are all kept.
func (c *instances) categories() (all []fields) {
	byNumber := map[int]fields{}
	for _, shared := range slices.Backward(c.sets) {
		var came []fields
		_ = json.Unmarshal(fieldsOf(shared)["categories"], &came) // a file may have none
		for _, category := range came {
			number, err := strconv.Atoi(strings.Trim(string(category["id"]), `"`))
			if err == nil && (c.classes.taken(number) || len(came) >= math.MaxUint8) {
				byNumber[number] = category
			}
		}
	}
	for number, name := range c.classes.names {
		if byNumber[number] == nil {
			byNumber[number] = fields{}
		}
		set(byNumber[number], "id", number)
		set(byNumber[number], "name", name)
	}
	all = []fields{}
	for _, number := range slices.Sorted(maps.Keys(byNumber)) {
		all = append(all, byNumber[number])
	}
	return all
}

func (c *instances) write(w io.Writer) error {
	var imageIDs, ids []json.RawMessage
	for _, image := range c.images {
		imageIDs = append(imageIDs, image["id"])
	}
	for k, id := range distinct(imageIDs) {
		c.images[k]["id"] = id
	}
	for _, a := range c.annotations {
		ids = append(ids, a.id)
	}
	annotations := []json.RawMessage{}
	for k, id := range distinct(ids) {
		a := c.annotations[k]
		rest := cmp.Or(strings.TrimSuffix(","+string(a.fields[1:]), ",}"), "}")
		annotations = append(annotations, fmt.Appendf(nil, `{"id":%s,"image_id":%s%s`, id, imageIDs[a.image], rest))
	}

	file := fields{}
	if c.sets == nil {
		set(file, "info", cocoMadeBy)
	}
	for _, shared := range slices.Backward(c.sets) {
		maps.Copy(file, fieldsOf(shared))
	}
	set(file, "images", c.images)
	set(file, "annotations", annotations)
	set(file, "categories", c.categories())
	return json.NewEncoder(w).Encode(file)
}
