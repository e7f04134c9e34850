package export

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"maps"
	"path/filepath"
	"strconv"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/outline"
	"scribblecut/app/segment"
)

func writeLabelme(_ context.Context, w io.Writer, r *segment.Result, options Options) error {
	came := r.Provenance.In(annotation.Labelme)
	file := fields{"version": []byte(`"5.0.1"`), "flags": []byte("{}"), "imageData": []byte("null")}
	maps.Copy(file, fieldsOf(came.Image))
	set(file, "shapes", withOthers(labelmeShapes(r), came))
	set(file, "imageWidth", r.Source.Width)
	set(file, "imageHeight", r.Source.Height)
	set(file, "imagePath", r.Source.Name)
	if path, ok := relativePath(options.target, options.ImagePath); ok && r.Source.Page == 1 && !r.Source.Composite {
		set(file, "imagePath", path)
	} else {
		var embedded bytes.Buffer
		if err := imageio.EncodePNG(&embedded, r.Source.Display, imageio.Tags{}); err != nil {
			return err
		}
		set(file, "imageData", embedded.Bytes())
	}
	return json.NewEncoder(w).Encode(file)
}

// labelmeShapes gives the parts of one object a group of their own.
func labelmeShapes(r *segment.Result) []fields {
	objects, lastGroup := r.Instances(), 0
	for _, o := range objects {
		for _, shape := range entriesOf(o, annotation.Labelme) {
			group, _ := strconv.Atoi(string(shape["group_id"])) // 0 for null
			lastGroup = max(lastGroup, group)
		}
	}

	all := []fields{}
	for _, o := range objects {
		shapes := entriesOf(o, annotation.Labelme)
		if shapes == nil || o.Came.Edited {
			shapes = polygonShapes(o, append(shapes, fields{"flags": []byte("{}"), "group_id": []byte("null")})[0], &lastGroup)
		}
		for _, shape := range shapes {
			set(shape, "label", r.Labels.Get(o.Label).Name)
		}
		all = append(all, shapes...)
	}
	return all
}

// polygonShapes gives each of an object's polygons some other fields.
func polygonShapes(o *document.Object, others fields, lastGroup *int) (shapes []fields) {
	polygons := outline.Of(o)
	if group := string(others["group_id"]); len(polygons) > 1 && (group == "" || group == "null") {
		*lastGroup++
		set(others, "group_id", *lastGroup)
	}
	if others["mask"] != nil {
		others["mask"] = []byte("null")
	}
	for _, polygon := range polygons {
		shape := maps.Clone(others)
		set(shape, "points", polygon)
		set(shape, "shape_type", "polygon")
		shapes = append(shapes, shape)
	}
	return shapes
}

// relativePath leads from the folder of one file to another file.
func relativePath(from, to string) (string, bool) {
	folder, errFrom := filepath.Abs(filepath.Dir(from))
	file, errTo := filepath.Abs(to)
	path, err := filepath.Rel(folder, file)
	return filepath.ToSlash(path), to != "" && errFrom == nil && errTo == nil && err == nil
}
