package cli

import (
	"fmt"
	"image"
	"os"
	"strings"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/internal/fixture"
)

// animals has two touching dogs, a cat with a hole in two parts, and a class that is not used.
const animals = `{"images": [{"id": 7, "file_name": "a.png", "width": 120, "height": 80}, {"id": 8, "file_name": "c.png"}],
"categories": [{"id": 1, "name": "dog"}, {"id": 2, "name": "no"}, {"id": 9, "name": "ça \"cat\""}],
"annotations": [
 {"id": 1, "image_id": 7, "category_id": 1, "segmentation": [[5,5, 30.5,8, 30.5,40, 7,33]], "attributes": {"asleep": true}},
 {"id": 2, "image_id": 7, "category_id": 1, "segmentation": [[30.5,8, 60,5, 55,44, 30.5,40]]},
 {"id": 3, "image_id": 7, "category_id": 9, "segmentation":
  [[70,10, 110,10, 110,50, 70,50, 70,10, 80,20, 80,40, 100,40, 100,20, 80,20], [70,60, 90,60, 90,75, 70,75]]},
 {"id": 4, "image_id": 8, "category_id": 9, "segmentation": {"size": [80, 120], "counts": [810, 20, 60, 20, 8690]}}]}`

func objectsIn(t *testing.T, project string) (document.State, []*document.Object) {
	t.Helper()
	o, err := input.Read(input.Request{Path: project})
	fixture.Check(t, err)
	return o.State, o.Objects.All()
}

func TestObjectsSurviveEveryFormat(t *testing.T) {
	enter(t)
	fixture.Write(t, "animals.json", []byte("\xef\xbb\xbf"+strings.ReplaceAll(animals, "\n", "\r\n")))
	call(t, 0, "segment images --prior animals.json --format project -o first")

	for format, out := range map[string]string{"coco-instances": "again.json", "labelme": "labelme", "yolo": "yolo"} {
		call(t, 0, "segment first --format "+format+" -o "+out)
		call(t, 0, "segment images --prior "+out+" --format project -o from-"+format)
		for name, count := range map[string]int{"a": 3, "c": 1} {
			before, want := objectsIn(t, "first/"+name+".scribblecut")
			after, got := objectsIn(t, "from-"+format+"/"+name+".scribblecut")
			if len(got) != count || len(want) != count {
				t.Fatalf("%s, %s: %d objects became %d", format, name, len(want), len(got))
			}
			for k, o := range got {
				differing := o.Minus(want[k].Region).Area + want[k].Minus(o.Region).Area
				if differing > o.Area/100 || after.Lookup(o.Label).Name != before.Lookup(want[k].Label).Name {
					t.Errorf("%s, %s: object %d differs by %d pixels, and is a %s", format, name, k, differing, after.Lookup(o.Label).Name)
				}
			}
		}
	}
	expectText(t, string(fixture.Read(t, "again.json")), `"asleep":true`,
		"[[5,5,30.5,8,30.5,40,7,33]]", `{"id":2,"name":"no"}`, `"category_id":9`)
	expectText(t, string(fixture.Read(t, "yolo/data.yaml")), `0: "dog"`, `1: "no"`)
}

func TestNumberedPicturesKeepTouchingObjectsApart(t *testing.T) {
	enter(t)
	fixture.Write(t, "animals.json", []byte(animals))
	call(t, 0, "segment images --prior animals.json --format voc -o voc")
	call(t, 0, "segment images/a.png --prior animals.json --format instances -o numbers.tif")

	classes := fixture.ReadPNG(t, "voc/SegmentationClass/a.png").(*image.Paletted)
	objects := fixture.ReadPNG(t, "voc/SegmentationObject/a.png").(*image.Paletted)
	numbers, err := imageio.Decode(fixture.Read(t, "numbers.tif"), 1)
	fixture.Check(t, err)
	var got string
	for _, x := range []int{20, 40, 75, 90} {
		got += fmt.Sprint(classes.ColorIndexAt(x, 30), objects.ColorIndexAt(x, 30), numbers.Value(x, 30, 0), ",")
	}
	if got != "1 1 1,1 2 2,3 3 3,0 0 0," || fmt.Sprint(classes.Palette[3].RGBA()) != "32896 32896 0 65535" {
		t.Error(got, classes.Palette[3])
	}
}

func TestStrokesMendOnlyTheObjectTheyAreOn(t *testing.T) {
	enter(t)
	fixture.Write(t, "a.txt", []byte("0 0.42 0.5 0.3 0.45\n0 0.88 0.5 0.1 0.4\n0 0.1 0.1 0.1 0.1\n"))
	call(t, 0, "segment "+onePhoto+"--prior a.txt -o a.scribblecut")
	_, objects := objectsIn(t, "a.scribblecut")
	for _, o := range objects {
		if o.Contains(image.Pt(105, 40)) {
			t.Error("an object is left under the background's stroke")
		}
	}
	if objects[len(objects)-1].Came == nil {
		t.Error("the object without a stroke is not as it came")
	}
}

func TestBadAnnotationsNameTheFileTheEntryAndTheCause(t *testing.T) {
	enter(t)
	for _, c := range [][4]string{
		{"x.json", strings.Replace(animals, `"category_id": 1`, `"category_id": 5`, 1), "annotation 1", "category_id 5"},
		{"x.json", strings.Replace(animals, `"width": 120`, `"width": 60`, 1), "a.png", "60×80"},
		{"x.txt", "0 0.1 0.1 0.1 0.1\n0 10 20 30 40", "line 2", "outside 0 to 1"},
	} {
		fixture.Write(t, c[0], []byte(c[1]))
		_, messages := call(t, 1, "segment images/a.png -o out.png --prior "+c[0])
		expectText(t, messages, c[0], c[2], c[3])
	}
}

func TestSubfoldersAndImagesOfOneStem(t *testing.T) {
	enter(t)
	photo := fixture.Read(t, "images/a.png")
	fixture.Write(t, "images/a.jpg", photo)
	fixture.Write(t, "images/deep/er/d.png", photo)
	fixture.Write(t, "strokes/deep/er/d.png", fixture.Read(t, "strokes/a.png"))

	_, messages := call(t, 0, "segment images --scribbles strokes -o flat")
	expectText(t, messages, "subfolders", "--recursive")
	call(t, 0, "segment images --scribbles strokes --recursive -o tree")
	for _, name := range []string{"a.png", "a.png.png", "c.png", "deep/er/d.png"} {
		expectDisc(t, "tree/"+name)
	}
}

func TestTheNameChoosesTheKindOfFile(t *testing.T) {
	enter(t)
	call(t, 0, "segment "+onePhoto+"-o labels.tif")
	call(t, 0, "segment "+onePhoto+"-o table.csv")
	expectText(t, string(fixture.Read(t, "labels.tif")[:4]), "MM\x00*")
	expectText(t, string(fixture.Read(t, "table.csv")), "centroid_x")

	_, messages := call(t, 1, "segment "+onePhoto+"-o labels.jpg")
	expectText(t, messages, "labels.jpg", "cannot hold")
	if _, err := os.Stat("labels.jpg"); err == nil {
		t.Error("the refused file was written")
	}
}

func TestATrimapGoesOutAndComesBack(t *testing.T) {
	enter(t)
	call(t, 0, "segment "+onePhoto+"--format trimap -o trimap.png")
	call(t, 0, "segment images/a.png --trimap trimap.png -o out.png")
	expectDisc(t, "out.png")
	_, messages := call(t, 0, "segment images/a.png --scribbles trimap.png -o out.png")
	expectText(t, messages, "warning", "--trimap")
}
