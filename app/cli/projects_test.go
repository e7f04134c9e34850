package cli

import (
	"bytes"
	"image"
	"os"
	"strings"
	"testing"

	"scribblecut/internal/fixture"
)

// enterFolder adds the projects that the window would keep for images/.
func enterFolder(t *testing.T) {
	enter(t)
	fixture.Check(t, os.Mkdir("images/scribblecut", 0o700))
	for _, name := range []string{"a.png", "c.png"} {
		call(t, 0, "segment images/"+name+" --scribbles strokes --format project -o images/scribblecut/"+name+".scribblecut")
	}
}

func TestNoOutputReplacesASource(t *testing.T) {
	enterFolder(t)
	fixture.Check(t, os.Symlink("images", "linked"))
	fixture.Check(t, os.Link("images/a.png", "hard.png"))
	sources := map[string][]byte{}
	for _, path := range []string{"images/a.png", "images/c.png", "strokes/a.png", "images/scribblecut/a.png.scribblecut"} {
		sources[path] = fixture.Read(t, path)
	}

	for _, line := range []string{
		"images/scribblecut --format mask -o images",
		"images/scribblecut --format mask -o linked",
		"images/scribblecut/a.png.scribblecut -o images/c.png",
		"images/scribblecut/a.png.scribblecut -o images/scribblecut/a.png.scribblecut",
		"images --scribbles strokes -o strokes/../strokes",
		onePhoto + "-o hard.png",
	} {
		call(t, 1, "segment "+line)
		for path, content := range sources {
			if !bytes.Equal(fixture.Read(t, path), content) {
				t.Fatalf("%s replaced %s", line, path)
			}
		}
	}
}

func TestAFoldersProjectsTakeItsLabelNames(t *testing.T) {
	enterFolder(t)
	const shared = `{"format": "scribblecut", "version": 1.0, "labels": [{"id": 1.0, "name": "ball", "color": "#ff0000"}]}`
	fixture.Write(t, "images/scribblecut/folder.json", []byte(shared))
	call(t, 0, "segment images/scribblecut --format coco -o coco.json")
	text := string(fixture.Read(t, "coco.json"))
	if !strings.Contains(text, `"ball"`) || strings.Contains(text, "Foreground") {
		t.Errorf("%.400s", text)
	}
}

func TestAResizedImageNeedsAChoice(t *testing.T) {
	enterFolder(t)
	larger := fixture.Paint(240, 160, 5, fixture.Disc(100, 80, 44).On(fixture.Red, fixture.Green))
	fixture.Write(t, "images/a.png", fixture.PNG(larger))
	const line = "segment images/scribblecut/a.png.scribblecut -o out.png"
	_, complaint := call(t, 1, line)
	expectText(t, complaint, "a.png has changed", "120×80", "240×160", "--changed-image")

	for choice, width := range map[string]int{"stored": 120, "current": 240} {
		call(t, 0, line+" --changed-image "+choice)
		if got := fixture.ReadPNG(t, "out.png").Bounds().Dx(); got != width {
			t.Errorf("%s gives the width %d", choice, got)
		}
	}
}

func TestTheFinishOfACutoutIsKeptInItsProject(t *testing.T) {
	enter(t)
	call(t, 0, "segment "+onePhoto+"--background #0000ff --grow -5 --hard --format project -o p.scribblecut")
	call(t, 0, "segment p.scribblecut --format cutout --crop -o out.png")
	out := fixture.ReadPNG(t, "out.png").(*image.RGBA)
	if width, corner := out.Rect.Dx(), out.RGBAAt(0, 0); width < 32 || width > 36 || corner.B != 255 || corner.R != 0 {
		t.Errorf("it is %d wide, with %v in its corner", width, corner)
	}
	for flag, complaint := range map[string]string{"--background pink": "pink", "--feather -1": "feather", "--grow NaN": "grow"} {
		_, got := call(t, 2, "segment p.scribblecut -o out.png "+flag)
		expectText(t, got, complaint)
	}
}
