package annotation

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/internal/fixture"
)

func TestPackedCountsAreThoseOfPycocotools(t *testing.T) {
	// 100 takes two groups; the last two are differences of 2 and −97.
	got := unpackCounts("35T32oL")
	if !slices.Equal(got, []int{3, 5, 100, 7, 3}) {
		t.Error(got)
	}
}

func FuzzOpen(f *testing.F) {
	f.Add(uint8(0), `{"images":[{"id":1,"file_name":"a.png"}],"categories":[{"id":1,"name":"dog"}],"annotations":[
		{"image_id":1,"category_id":1,"segmentation":{"size":[8,8],"counts":"35h1"}},
		{"image_id":1,"category_id":1,"segmentation":[[1,1,6,1,3,7]]}]}`)
	f.Add(uint8(0), `{"shapes":[{"label":"dog","shape_type":"circle","points":[[4,4],[1e300,6]]},
		{"label":"dog","points":[[-1e300,4],[1e300,6],[3,1e300]]}]}`)
	f.Add(uint8(1), "0 0.1 0.1 0.9 0.1 0.5 0.9\r\n3 0.5 0.5 0.2 0.2")
	f.Add(uint8(2), "names: {0: dog, 4: cat}")
	state, err := document.Decode("a.png", fixture.PNG(fixture.Ramp(8, 8, 0)), 1)
	fixture.Check(f, err)
	folder := f.TempDir()
	fixture.Write(f, filepath.Join(folder, "labels", "a.txt"), []byte("0 0.5 0.5 0.5 0.5"))

	f.Fuzz(func(t *testing.T, kind uint8, text string) {
		path := fixture.Write(t, filepath.Join(folder, "x"+Extensions()[kind%3]), []byte(text))
		defer func() { fixture.Check(t, os.Remove(path)) }()
		set, err := Open(path)
		if err != nil {
			return
		}
		_, labels, err := set.Admit(state.Legend, true)
		if err != nil {
			return
		}
		annotated, _ := set.Into(state, Image{Name: "a.png"}, labels, new(Tally))
		for _, o := range annotated.Objects.All() {
			if !o.Bounds.In(state.Source.Display.Rect) || o.Label == document.Background {
				t.Fatalf("an object of label %d covers %v", o.Label, o.Bounds)
			}
		}
	})
}
