package export

import (
	"bytes"
	"context"
	"encoding/json"
	"io"
	"path/filepath"
	"strconv"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/segment"
)

type labelme struct {
	Version string   `json:"version"`
	Flags   struct{} `json:"flags"`
	Shapes  []fields `json:"shapes"`
	Path    string   `json:"imagePath"`
	Data    []byte   `json:"imageData"`
	Height  int      `json:"imageHeight"`
	Width   int      `json:"imageWidth"`
}

func writeLabelme(_ context.Context, w io.Writer, r *segment.Result, options Options) error {
	file := labelme{Version: "5.0.1", Shapes: labelmeShapes(r), Path: r.Source.Name, Height: r.Source.Height, Width: r.Source.Width}
	if path, ok := relativePath(options.target, options.ImagePath); ok && r.Source.Page == 1 && !r.Source.Composite {
		file.Path = path
	} else {
		var embedded bytes.Buffer
		if err := imageio.EncodePNG(&embedded, r.Source.Display, imageio.Tags{}); err != nil {
			return err
		}
		file.Data = embedded.Bytes()
	}
	return json.NewEncoder(w).Encode(file)
}

// labelmeShapes gives the parts of one object a group of their own.
func labelmeShapes(r *segment.Result) []fields {
	objects, lastGroup := r.Instances(), 0
	for _, o := range objects {
		for _, shape := range fieldsAsTheyCame(o, annotation.Labelme) {
			group, _ := strconv.Atoi(string(shape["group_id"])) // 0 for null
			lastGroup = max(lastGroup, group)
		}
	}

	all := []fields{}
	for _, o := range objects {
		shapes := fieldsAsTheyCame(o, annotation.Labelme)
		if shapes == nil {
			shapes = polygonShapes(o, &lastGroup)
		}
		for _, shape := range shapes {
			set(shape, "label", r.Labels.Get(o.Label).Name)
		}
		all = append(all, shapes...)
	}
	return all
}

func polygonShapes(o *document.Object, lastGroup *int) (shapes []fields) {
	polygons := polygonsOf(o)
	var group *int
	if len(polygons) > 1 {
		*lastGroup++
		group = lastGroup
	}
	for _, polygon := range polygons {
		shape := fields{}
		set(shape, "points", polygon)
		set(shape, "group_id", group)
		set(shape, "shape_type", "polygon")
		set(shape, "flags", struct{}{})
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
