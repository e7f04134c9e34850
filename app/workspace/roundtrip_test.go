package workspace

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/outline"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

// A dataFormat writes a file of some triangles, and takes a file apart into its objects and the rest.
type dataFormat struct {
	name, in, out string
	entry         func(k int, x, y float64) string
	file          string // with a place for the entries
	list          string // the field that has them
}

var dataFormats = []dataFormat{
	{
		"coco-instances", "in.json", "out.json", func(k int, x, y float64) string {
			return fmt.Sprintf(`{"id":%d,"image_id":"pic","category_id":%d,"iscrowd":0,"area":7,"bbox":[1,2,3,4],"keypoints":[%d,1,2],
				"segmentation":[[%g,%g,%g,%[5]g,%[4]g,%[7]g]]}`, 90-7*k, 2+k%2*7, k, x, y, x+9, y+9)
		}, `{"info":{"year":1999},"licenses":[{"id":4}],"images":[{"id":"pic","file_name":"a.png","width":120,"height":60,"license":4}],
			"categories":[{"id":2,"name":"dog","skeleton":[[1,2]]},{"id":9,"name":"cat","supercategory":"pet"}],"annotations":[%s]}`, "annotations",
	},
	{
		"labelme", "in.json", "out.json", func(k int, x, y float64) string {
			return fmt.Sprintf(`{"label":"c%d","group_id":null,"shape_type":"polygon","flags":{"n%d":true},"description":"x",
				"points":[[%g,%g],[%g,%[4]g],[%[3]g,%[6]g]]}`, k%2, k, x, y, x+9, y+9)
		}, `{"version":"4.2","flags":{"blurred":true},"note":[1],"imagePath":"a.png","imageData":null,"imageWidth":120,"imageHeight":60,
			"shapes":[%s,{"label":"__ignore__","shape_type":"rectangle","points":[[0,50],[9,59]]}]}`, "shapes",
	},
	{
		"geojson", "in.geojson", "out.geojson", func(k int, x, y float64) string {
			return fmt.Sprintf(`{"type":"Feature","id":"f%d","properties":{"classification":{"name":"c%d","color":[1,2,3]},"n":%[1]d},
				"geometry":{"type":"Polygon","coordinates":[[[%[3]g,%g],[%g,%[4]g],[%[3]g,%[6]g],[%[3]g,%g]]]}}`, k, k%2, x, y, x+9, y+9)
		}, `{"type":"FeatureCollection","name":"mine","features":[%s,{"type":"Feature","geometry":{"type":"Point","coordinates":[1,2]}}]}`,
		"features",
	},
	{
		"yolo", "in.txt", "out/labels/a.txt", func(k int, x, y float64) string {
			return fmt.Sprintf("%d %.6f %.6f %.6f %.6[3]f %.6[2]f %.6[5]f\n", k%2, x/120, y/60, (x+9)/120, (y+9)/60)
		}, "%s", "",
	},
}

func (f dataFormat) parts(t *testing.T, path string) (entries []any, rest map[string]any) {
	if f.list == "" {
		for line := range strings.Lines(string(fixture.Read(t, path))) {
			entries = append(entries, line)
		}
		return entries, nil
	}
	fixture.Check(t, json.Unmarshal(fixture.Read(t, path), &rest))
	entries = rest[f.list].([]any)
	delete(rest, f.list)
	return entries, rest
}

func TestADataSetComesOutAsItWentInButForAnEdit(t *testing.T) {
	for _, f := range dataFormats {
		t.Run(f.name, func(t *testing.T) {
			rapid.Check(t, func(rt *rapid.T) { f.checkRoundTrip(t, rt) })
		})
	}
}

func (f dataFormat) checkRoundTrip(t *testing.T, rt *rapid.T) {
	folder, count := t.TempDir(), rapid.IntRange(1, 6).Draw(rt, "count")
	var entries []string
	for k := range count {
		entries = append(entries, f.entry(k, float64(20*k)+float64(rapid.IntRange(0, 20).Draw(rt, "x"))/4, 5))
	}
	separator := strings.Repeat(",", min(len(f.list), 1))
	in := fixture.Write(t, filepath.Join(folder, f.in), fmt.Appendf(nil, f.file, strings.Join(entries, separator)))
	r := start(t, t.TempDir(), fixture.Write(t, filepath.Join(folder, "a.png"), fixture.PNG(fixture.Ramp(120, 60, 0))))
	r.Import(Imports()[3], in)
	if q := r.finish().View().Question; q != nil {
		r.answer(q.Title, "OK")
	}

	edited := rapid.IntRange(-1, count-1).Draw(rt, "edited")
	if edited >= 0 {
		corner := r.View().Objects.List[edited].Bounds.Min
		r.PickAt(document.Point{X: float64(corner.X + 2), Y: float64(corner.Y + 2)})
		polygons := outline.Editable(r.finish().View().State)
		r.Reshape(polygons.Moved(outline.Handle{Point: 1, Middle: true}, document.Point{X: float64(corner.X + 11), Y: 20.25}))
		r.EndStroke()
		r.FinishObject()
	}
	project, out := filepath.Join(folder, "a.scribblecut"), filepath.Join(folder, f.out)
	r.finish().saveAs(project)
	state, format := stored(t, project), formatNamed(t, f.name)
	batch := export.NewSingle(strings.TrimSuffix(out, filepath.Join("labels", "a.txt")), format, export.Options{}, new(safefile.Sources))
	fixture.Check(t, batch.Begin())
	item := export.Item{Result: segment.Unsolved(state, false), Name: "a.png", Stem: "a", ImagePath: r.open.ImagePath}
	fixture.Check(t, batch.Add(t.Context(), item))
	fixture.Check(t, batch.Finish(t.Context()))

	want, wantRest := f.parts(t, in)
	got, gotRest := f.parts(t, out)
	if len(got) != len(want) || !reflect.DeepEqual(gotRest, wantRest) {
		rt.Fatalf("%d entries and %v became %d and %v", len(want), wantRest, len(got), gotRest)
	}
	for k := range want {
		if reflect.DeepEqual(got[k], want[k]) == (k == edited) {
			rt.Fatalf("with %d edited, %v became %v", edited, want[k], got[k])
		}
		if fields, ok := want[k].(map[string]any); ok && k == edited {
			for name, value := range fields {
				isShape := slices.Contains([]string{"segmentation", "area", "bbox", "points", "geometry"}, name)
				if !isShape && !reflect.DeepEqual(value, got[k].(map[string]any)[name]) || !strings.Contains(fmt.Sprint(got[k]), "20.25") {
					rt.Fatalf("the edit made %v of %v", got[k], want[k])
				}
			}
		}
	}
}
