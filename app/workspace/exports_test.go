package workspace

import (
	"bytes"
	"image"
	"os"
	"path/filepath"
	"testing"

	"scribblecut/app/export"
	"scribblecut/internal/fixture"
)

func markedFolder(t *testing.T) (r *rig, mask export.Format) {
	folder, home := newFolder(t)
	r = start(t, home, folder.Path)
	r.dab(2, 2, 1)
	r.dab(12, 12, 2)
	mask, err := export.Named("mask")
	fixture.Check(t, err)
	return r, mask
}

func TestNoExportFromTheWindowReplacesASource(t *testing.T) {
	r, mask := markedFolder(t)
	folder := r.View().Folder
	link := filepath.Join(t.TempDir(), "link.png")
	fixture.Check(t, os.Symlink(folder.ImagePath("b.png"), link))
	for _, path := range []string{folder.ImagePath("a.png"), link} {
		r.Export(Target{Path: path, Confirmed: true}, mask, export.Options{})
		r.answer("That did not work", "OK")
	}
	r.ExportAll(folder.Path, mask, export.Options{})
	r.answer("Replace the files?", "Replace")
	r.asks("0 exported, 1 with problems")

	for name, data := range images {
		if !bytes.Equal(fixture.Read(t, folder.ImagePath(name)), data) {
			t.Errorf("%s was replaced", name)
		}
	}
}

func TestAnImageThatChangedOnDiskIsTheUsersChoice(t *testing.T) {
	for choice, want := range map[string]image.Point{"Keep the old": {16, 14}, "Use the new": {32, 28}} {
		r, mask := markedFolder(t)
		fixture.Write(t, r.View().Folder.ImagePath("a.png"), fixture.PNG(fixture.Ramp(32, 28, 0)))
		path := filepath.Join(t.TempDir(), "mask.png")
		r.Export(Target{Path: path}, mask, export.Options{})
		fixture.Refused(t, stringError(r.asks("The image has changed").Text), "a.png", "16×14", "32×28")
		r.answer("The image has changed", choice)

		r.CheckImage()
		size := fixture.ReadPNG(t, path).Bounds().Size()
		if q := r.finish().View().Question; size != want || q != nil {
			t.Errorf("%s: the mask is %v, and it asks %+v", choice, size, q)
		}
	}
}

func TestAnExportIsOfTheStateThatItWasAskedFor(t *testing.T) {
	r, mask := markedFolder(t)
	path := filepath.Join(t.TempDir(), "mask.png")
	r.Export(Target{Path: path}, mask, export.Options{})
	r.dab(12, 12, 1)
	r.dab(2, 2, 2)
	r.move(1)
	if got := fixture.ReadPNG(t, path).(*image.Gray); got.GrayAt(2, 2).Y != 255 || got.GrayAt(12, 12).Y != 0 {
		t.Error("the mask has the later strokes")
	}
}
