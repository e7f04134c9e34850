package annotation

import (
	"encoding/json"
	"fmt"
	"image"
	"path/filepath"
	"testing"

	"pgregory.net/rapid"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
	_ "scribblecut/internal/seeded"
)

const width, height = 40, 20

func read(t *testing.T, name, text string) (document.State, error) {
	set, err := Open(fixture.Write(t, filepath.Join(t.TempDir(), name), []byte(text)))
	if err != nil {
		return document.State{}, err
	}
	state, err := document.Decode("a.png", fixture.PNG(fixture.Ramp(width, height, 0)), 0)
	fixture.Check(t, err)
	var labels []uint8
	state.Legend, labels, err = set.Admit(state.Legend, true)
	fixture.Check(t, err)
	return set.Into(state, Image{Name: "a.png"}, labels, new(Tally))
}

func coco(annotation string) string {
	return `{"images": [{"id": 7, "file_name": "x\\a.png"}], "categories": [{"id": 9, "name": "dog"}],
		"annotations": [{"image_id": 7, "category_id": 9, ` + annotation + `}]}`
}

// countsOf is a rectangle as COCO's uncompressed RLE.
func countsOf(r image.Rectangle) []byte {
	counts := []int{0}
	for i := range width * height {
		if image.Pt(i/height, i%height).In(r) != (len(counts)%2 == 0) {
			counts = append(counts, 0)
		}
		counts[len(counts)-1]++
	}
	text, _ := json.Marshal(counts)
	return text
}

func TestARectangleIsTheSameInEveryFormat(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		x, y := rapid.IntRange(0, width-1).Draw(rt, "x"), rapid.IntRange(0, height-1).Draw(rt, "y")
		r := image.Rect(x, y, rapid.IntRange(x+1, width).Draw(rt, "right"), rapid.IntRange(y+1, height).Draw(rt, "bottom"))
		middle := r.Min.Add(r.Max)
		for _, file := range [][2]string{
			{"a.json", coco(fmt.Sprintf(`"bbox": [%d, %d, %d, %d]`, x, y, r.Dx(), r.Dy()))},
			{"a.json", coco(fmt.Sprintf(`"segmentation": [[%d, %d, %d, %[2]d, %[3]d, %d, %[1]d, %[4]d]]`, x, y, r.Max.X, r.Max.Y))},
			{"a.json", coco(fmt.Sprintf(`"segmentation": {"size": [%d, %d], "counts": %s}`, height, width, countsOf(r)))},
			{"a.json", fmt.Sprintf(`{"shapes": [{"label": "dog", "shape_type": "rectangle", "points": [[%d, %d], [%d, %d]]}]}`,
				r.Max.X, y, x, r.Max.Y)},
			{"a.txt", fmt.Sprint(0, float64(middle.X)/2/width, float64(middle.Y)/2/height, float64(r.Dx())/width, float64(r.Dy())/height)},
		} {
			state, err := read(t, file[0], file[1])
			if err != nil {
				rt.Fatal(err)
			}
			if all := state.Objects.All(); len(all) != 1 || all[0].Bounds != r || all[0].Area != r.Dx()*r.Dy() {
				rt.Fatalf("%s gives %+v", file[1], all)
			}
		}
	})
}

func TestFaultsNameTheFileAndTheCause(t *testing.T) {
	for _, c := range [][3]string{
		{"a.json", coco(`"segmentation": {"size": [5, 5], "counts": [25]}`), "5×5"},
		{"a.json", coco(`"segmentation": {"size": [20, 40], "counts": [3]}`), "counts 3 pixels"},
		{"a.json", `{"version": 1}`, "neither"},
		{"a.txt", "0 0.5 0.5 7 0.5", "line 1"},
	} {
		_, err := read(t, c[0], c[1])
		fixture.Refused(t, err, c[0], c[2])
	}
}
