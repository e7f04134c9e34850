package export

import (
	"fmt"
	"image"
	"maps"
	"slices"
	"strings"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/segment"
	"scribblecut/internal/ndimage"
)

// formatOfImport names the import that each export for data sets is the counterpart of.
var formatOfImport = map[string]string{
	"coco": "", "coco-instances": annotation.COCO, "labelme": annotation.Labelme, "yolo": annotation.YOLO, "geojson": annotation.GeoJSON,
	"voc": "", "instances": "",
}

// Losses has a line for each thing that a file of this format cannot hold of a result.
func (f Format) Losses(path string, r *segment.Result) (lines []string) {
	if r.Source.Geo != nil && f.draw != nil && !imageio.HasTIFFName(path) {
		lines = append(lines, "only a .tif file keeps the image's place on the map")
	}
	if measures := slices.Contains([]string{"stats", "table", "stl"}, f.Name); measures {
		for _, doubt := range r.Doubts() {
			lines = append(lines, "warning: "+r.Source.Name+": "+doubt)
		}
	}
	counterpart, holdsObjects := formatOfImport[f.Name]
	if !holdsObjects || r.Objects == nil {
		return lines
	}
	objects, left := r.Instances(), map[string]bool{}
	for _, o := range objects {
		if o.IsImported() && o.Came.Format != counterpart {
			for _, name := range attributesOf(o) {
				left[name] = true
			}
		}
	}
	if p := r.Provenance.Any(); p.Format != counterpart {
		left["void pixels"] = p.Void != nil && f.Name != "voc"
		left["image flags"] = isSaid(fieldsOf(p.Image)["flags"])
	}
	left["the outlines of objects with keypoints"] = f.Name == "yolo" && poseOf(r.Provenance) != nil &&
		slices.ContainsFunc(objects, func(o *document.Object) bool { return boxAsItCame(o) == nil })
	maps.DeleteFunc(left, func(_ string, lost bool) bool { return !lost })
	if len(left) > 0 {
		lines = append(lines, fmt.Sprintf("the format %s leaves out: %s", f.Name, strings.Join(slices.Sorted(maps.Keys(left)), ", ")))
	}
	if f.Name == "instances" || f.Name == "voc" {
		if hidden := countHidden(objects, r.Source.Size()); hidden > 0 {
			lines = append(lines, fmt.Sprintf("%s: %d objects lie wholly under others, and so are not in the mask", r.Source.Name, hidden))
		}
	}
	return lines
}

// NewLosses is Losses for a batch's item, without the lines that it has given before.
func (b *Batch) NewLosses(item Item) (lines []string) {
	all := b.format.Losses(b.Path(item.Stem, item.Source), item.Result)
	if y, ok := b.collection.(*yolo); ok && y.used[""] && y.images > 1 {
		all = append(all, "the set has no split, so it would be validated on its training images; hold some out with --validation 0.2")
	}
	if b.told == nil {
		b.told = map[string]bool{}
	}
	for _, line := range all {
		if !b.told[line] {
			b.told[line], lines = true, append(lines, line)
		}
	}
	return lines
}

// isSaid reports whether a field is there, and not empty.
func isSaid(value []byte) bool {
	return !slices.Contains([]string{"", "null", "{}", "[]", `""`, "0", "false"}, strings.Join(strings.Fields(string(value)), ""))
}

// attributesOf names what was imported with an object beside its class and its shape.
func attributesOf(o *document.Object) (names []string) {
	const usual = " id image_id category_id segmentation bbox area label points shape_type group_id mask objectType classification "
	if len(boxOf(o)) > boxNumbers {
		return []string{"keypoints"}
	}
	for _, entry := range entriesOf(o, o.Came.Format) {
		if o.Came.Format == annotation.GeoJSON {
			entry = fieldsOf(entry["properties"])
			delete(entry, annotation.ClassProperty(entry))
		}
		for name, value := range entry {
			if isSaid(value) && !strings.Contains(usual, " "+name+" ") {
				names = append(names, name)
			}
		}
	}
	return names
}

func countHidden(objects []*document.Object, size image.Point) (hidden int) {
	covered := make([]bool, size.X*size.Y)
	for _, o := range slices.Backward(objects) {
		if !slices.ContainsFunc(o.Runs, func(r ndimage.Run) bool { return slices.Contains(covered[r.Y*size.X:][r.From:r.To], false) }) {
			hidden++
		}
		ndimage.Paint(covered, size.X, o.Runs, true)
	}
	return hidden
}
