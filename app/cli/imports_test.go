package cli

import (
	"fmt"
	"image"
	"image/color"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode/utf16"

	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
)

const square = "[[10,10],[40,10],[40,30],[10,30]]"

func cocoWith(fields string) string {
	return `{"images":[{"id":7,"file_name":"a.png"}],"categories":[{"id":1,"name":" dog "}],"annotations":[{"id":3,"image_id":7,` +
		fields + `}]}`
}

func utf16File(text string) string {
	data := []byte{0xff, 0xfe}
	for _, unit := range utf16.Encode([]rune(text)) {
		data = append(data, byte(unit), byte(unit>>8))
	}
	return string(data)
}

func TestSloppyFilesGiveTheirObjectAndSayWhatIsSkipped(t *testing.T) {
	enter(t)
	fixture.Write(t, "classes.txt", []byte("\ufeffdog \r\n"))
	shape := `{"label":"dog ","points":` + square + `}`
	feature := `{"type":"Feature","properties":{"class":"dog"},"geometry":{"type":"Polygon","coordinates":[` + square + `]}}`
	for _, c := range [][3]string{
		{"x.json", cocoWith(`"category_id":"1","segmentation":[10,10,"40",10,40,"30,0",10,30]`), ""},
		{"x.json", cocoWith(`"category_id":1,"segmentation":[[10,10,40,10,40,30,10,30],[5,5]]`), "annotation 3: a polygon has 2 numbers"},
		{"x.json", utf16File(`{"shapes":[` + shape + `,{"label":"dog","points":[[1,2],[3,4]]}]}`), "shape 2 (dog): a polygon needs 3 points"},
		{"x.geojson", `[` + feature + `,{"geometry":{"type":"Point","coordinates":[1,2]}}]`, "feature 2: a Point"},
		{"x.txt", "0 0,208333 0,25 0,25 0,25\r0 0.5 0.5", "line 2: it has too few"},
	} {
		fixture.Write(t, c[0], []byte(c[1]))
		_, messages := call(t, 0, "segment images/a.png -o out.scribblecut --prior "+c[0])
		expectText(t, messages, c[2], "imported 1 objects for 1 images")
		state, objects := objectsIn(t, "out.scribblecut")
		if len(objects) != 1 || objects[0].Bounds != image.Rect(10, 10, 40, 30) || state.Lookup(objects[0].Label).Name != "dog" {
			t.Errorf("%s gives %+v", c[1], objects)
		}
	}
}

func TestAMissingCoordinateIsNotTakenForZero(t *testing.T) {
	enter(t)
	fixture.Write(t, "x.json", []byte(cocoWith(`"category_id":1,"segmentation":[[null,10,40,10,40,30]]`)))
	_, complaint := call(t, 1, "segment images/a.png --prior x.json -o out.png")
	expectText(t, complaint, "x.json", "annotation 3")
}

func TestPoseLinesAreBoxesAndKeepTheirKeypoints(t *testing.T) {
	enter(t)
	const line = "0 0.5 0.5 0.25 0.25 0.45 0.45 2 0.55 0.55 2"
	fixture.Write(t, "labels/a.txt", []byte(line+"\n"))
	fixture.Write(t, "data.yaml", []byte("train: images\nkpt_shape: [2, 3]\nnames: [dog]\n"))
	call(t, 0, "segment images/a.png --prior data.yaml -o out.scribblecut")
	if _, objects := objectsIn(t, "out.scribblecut"); len(objects) != 1 || objects[0].Area != 30*20 {
		t.Errorf("%+v", objects)
	}
	call(t, 0, "segment images --prior data.yaml --format yolo -o out")
	written, _ := filepath.Glob("out/labels/*/a.txt")
	flat, _ := filepath.Glob("out/labels/a.txt")
	expectText(t, string(fixture.Read(t, append(written, flat...)[0])), line)
}

func TestAFileThatCannotBeReadIsReportedOnce(t *testing.T) {
	enter(t)
	fixture.Write(t, "x.json", []byte(`{"images": [`))
	if _, messages := call(t, 1, "segment images --prior x.json -o out"); strings.Count(messages, "x.json") != 1 {
		t.Error(messages)
	}
}

func TestCOCOWithMoreCategoriesThanLabels(t *testing.T) {
	enter(t)
	var categories, annotations []string
	for id := 1; id <= 300; id++ {
		categories = append(categories, fmt.Sprintf(`{"id":%d,"name":"c%[1]d"}`, id))
		if id < 290 {
			annotations = append(annotations, fmt.Sprintf(`{"id":%d,"image_id":%d,"category_id":%[1]d,"bbox":[1,1,5,5]}`, id, id%2))
		}
	}
	fixture.Write(t, "x.json", fmt.Appendf(nil, `{"images":[{"id":0,"file_name":"a.png"},{"id":1,"file_name":"c.png"}],
		"categories":[%s],"annotations":[%s]}`, strings.Join(categories, ","), strings.Join(annotations, ",")))
	call(t, 0, "segment images --prior x.json --format coco-instances -o out.json")
	expectText(t, string(fixture.Read(t, "out.json")), `"category_id":289`, `"category_id":2,`, `{"id":300,"name":"c300"}`)
}

// cellMask numbers touching squares of 6 pixels, with gaps between the numbers.
func cellMask(count, step int) *image.Gray16 {
	mask := image.NewGray16(image.Rect(0, 0, 120, 80))
	for i := range 120 * 78 {
		if cell := i/120/6*20 + i%120/6; cell < count {
			mask.SetGray16(i%120, i/120, color.Gray16{uint16(cell*step + 1)})
		}
	}
	return mask
}

func TestNumberedMasksAreObjects(t *testing.T) {
	enter(t)
	fixture.Check(t, os.Remove("images/c.png"))
	for _, c := range [][2]int{{3, 1}, {40, 7}, {260, 200}} {
		mask := cellMask(c[0], c[1])
		fixture.Write(t, "images/a_cp_masks.png", fixture.PNG(mask))
		call(t, 0, "segment images --prior images --format instances -o out")
		if !slices.Equal(fixture.ReadPNG(t, "out/a.png").(*image.Gray16).Pix, mask.Pix) {
			t.Errorf("%d cells came back changed", c[0])
		}
	}
	call(t, 0, "segment images --prior images --exclude-border --format stats -o out")
	if rows := objectRows(t, "out/a.csv"); len(rows) != 18*12 {
		t.Errorf("%d cells are away from the border", len(rows))
	}

	fixture.Write(t, "three.png", fixture.PNG(cellMask(3, 1)))
	_, messages := call(t, 0, "segment images/a.png --prior three.png -o out.png")
	expectText(t, messages, "taken for objects", "--prior-as")
	call(t, 0, "segment images/a.png --prior three.png --prior-as classes -o out.scribblecut")
	if state, _ := objectsIn(t, "out.scribblecut"); state.Prior == nil {
		t.Error("the classes are no prior")
	}
}

func TestVOCKeepsItsNumbersNamesAndVoid(t *testing.T) {
	enter(t)
	mask := image.NewPaletted(image.Rect(0, 0, 120, 80), imageio.VOCPalette())
	for i := range mask.Pix {
		mask.Pix[i] = []uint8{0, 2, 255, 4, 0, 0}[i%120/20]
	}
	names := "_background_\nbus\ncar\ncat\ncow\nunseen\n"
	fixture.Write(t, "voc/class_names.txt", []byte(names))
	fixture.Write(t, "voc/SegmentationClass/a.png", fixture.PNG(mask))
	call(t, 0, "segment images/a.png --prior voc/SegmentationClass -o a.scribblecut")
	call(t, 0, "segment a.scribblecut --format voc -o out")
	got := fixture.ReadPNG(t, "out/SegmentationClass/a.png").(*image.Paletted)
	if !slices.Equal(got.Pix, mask.Pix) || string(fixture.Read(t, "out/class_names.txt")) != names {
		t.Errorf("the first row is %v, and the names are %q", got.Pix[:120], fixture.Read(t, "out/class_names.txt"))
	}
	_, messages := call(t, 0, "segment a.scribblecut --format yolo -o yolo")
	expectText(t, messages, "leaves out: void pixels")
}

func TestLabelmeVoidAndBackgroundAreNoClasses(t *testing.T) {
	enter(t)
	fixture.Write(t, "a.json", []byte(`{"shapes":[{"label":"dog","points":`+square+`},
		{"label":"_background_","shape_type":"rectangle","points":[[15,15],[20,20]]},
		{"label":"__ignore__","shape_type":"rectangle","points":[[35,15],[50,20]]}]}`))
	call(t, 0, "segment images/a.png --prior a.json --format voc -o out")
	got := fixture.ReadPNG(t, "out/SegmentationClass/a.png").(*image.Paletted)
	if row := got.Pix[17*120:]; row[12] != 1 || row[17] != 0 || row[37] != 255 || row[45] != 255 {
		t.Error(row[:60])
	}
}

func TestAMaskInColourHasAClassForEachColour(t *testing.T) {
	enter(t)
	fixture.Write(t, "mask.png", fixture.PNG(fixture.Paint(120, 80, 0, func(x, y int) color.NRGBA {
		return disc.On(fixture.Red, fixture.Disc(100, 20, 10).On(fixture.Blue, color.NRGBA{A: 255})(x, y))(x, y)
	})))
	call(t, 0, "segment images/a.png --prior mask.png -o out.csv")
	if rows := objectRows(t, "out.csv"); len(rows) != 2 || rows[0]["name"] == rows[1]["name"] || rows[0]["name"][0] != '#' {
		t.Error(rows)
	}
}

func TestHiddenObjectsAreMentioned(t *testing.T) {
	enter(t)
	fixture.Write(t, "a.txt", []byte("0 0.5 0.5 0.1 0.1\n0 0.5 0.5 0.4 0.4"))
	_, messages := call(t, 0, "segment images/a.png --prior a.txt --format instances -o out.png")
	expectText(t, messages, "1 objects lie wholly under others")
}

func labelFiles(t *testing.T, root string) (names []string) {
	paths, _ := filepath.Glob(root + "/images/*/*.png")
	for _, path := range paths {
		label := strings.TrimSuffix(strings.Replace(filepath.ToSlash(path), "/images/", "/labels/", 1), "png") + "txt"
		names = append(names, strings.TrimPrefix(label, root+"/labels/")+":"+strings.TrimSpace(string(fixture.Read(t, label))))
	}
	return names
}

func TestYOLOPairsAndKeepsSplitsAsItsTrainerDoes(t *testing.T) {
	enter(t)
	photo := fixture.Read(t, "images/a.png")
	fixture.Write(t, "set/data.yaml", []byte("train: ../train/images\nval: ../valid/images\nnames: [dog, cat]\n"))
	for _, name := range []string{"train/images/1.png", "valid/images/1.png", "valid/images/2.png"} {
		fixture.Write(t, "set/"+name, photo)
	}
	for name, class := range map[string]string{"train/labels/1.txt": "0", "train/labels/2.txt": "0", "valid/labels/1.txt": "1"} {
		fixture.Write(t, "set/"+name, []byte(class+" 0.5 0.5 0.25 0.5"))
	}
	_, messages := call(t, 0, "segment set --recursive --prior set/data.yaml --format yolo -o out")
	expectText(t, messages, "no annotations matched 1 images")
	want := []string{"train/1.txt:0 0.5 0.5 0.25 0.5", "val/1.txt:1 0.5 0.5 0.25 0.5", "val/2.txt:"}
	if got := labelFiles(t, "out"); !slices.Equal(got, want) {
		t.Error(got)
	}
	expectText(t, string(fixture.Read(t, "out/data.yaml")), "train: images/train", "val: images/val")

	call(t, 0, "segment set/valid/images --prior set/data.yaml --format yolo -o part")
	if got := labelFiles(t, "part"); !slices.Equal(got, want[1:]) {
		t.Error(got)
	}
}

func TestANewSetGetsASeededSplitThatLasts(t *testing.T) {
	enter(t)
	for k := range 8 {
		fixture.Write(t, fmt.Sprintf("images/%d.png", k), fixture.Read(t, "images/a.png"))
	}
	fixture.Write(t, "box.txt", []byte("0 0.5 0.5 0.5 0.5"))
	held := func(flags, out string) []string {
		call(t, 0, "segment images --prior box.txt --format yolo --validation 0.3 -o "+out+flags)
		return slices.DeleteFunc(labelFiles(t, out), func(name string) bool { return !strings.HasPrefix(name, "val/") })
	}
	first := held("", "one")
	if len(first) != 3 || !slices.Equal(first, held("", "two")) || slices.Equal(first, held(" --seed 1", "three")) ||
		!slices.Equal(first, held(" --seed 1", "one")) {
		t.Error(first)
	}
	_, messages := call(t, 0, "segment images --prior box.txt --format yolo -o whole")
	expectText(t, messages, "validated on its training images")
}

func TestAGeoTIFFKeepsItsPlaceInMasksAndInGeoJSON(t *testing.T) {
	source := fixture.Read(t, "../imageio/testdata/geotiff.tif")
	t.Chdir(t.TempDir())
	fixture.Write(t, "map.tif", source)
	call(t, 0, "segment map.tif --phases 2 --format mask -o mask.tif")
	call(t, 0, "segment mask.tif --phases 2 -o field.geojson")
	expectText(t, string(fixture.Read(t, "field.geojson")), "EPSG::32633", "[500012,3999992]", "[500032,3999980]")
	call(t, 0, "segment map.tif --prior field.geojson -o back.scribblecut")
	if _, objects := objectsIn(t, "back.scribblecut"); len(objects) != 1 || objects[0].Bounds != image.Rect(6, 4, 16, 10) {
		t.Errorf("%+v", objects)
	}
}
