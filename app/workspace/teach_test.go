package workspace

import (
	"image/color"
	"path/filepath"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

func TestTheNextImageStartsFromWhatTheLastTaught(t *testing.T) {
	root, cells := t.TempDir(), map[string]fixture.Shape{"a.png": fixture.Disc(30, 30, 12), "b.png": fixture.Disc(70, 45, 14)}
	folder := project.FolderAt(filepath.Join(root, "slides"))
	for name, cell := range cells {
		fixture.Write(t, folder.ImagePath(name), fixture.PNG(fixture.Paint(100, 70, 5, cell.On(fixture.Red, color.NRGBA{A: 255}))))
	}
	r := start(t, filepath.Join(root, "home"), folder.Path)
	r.Paint(document.Point{X: 25, Y: 30}, document.Point{X: 35, Y: 30}, 4, 1)
	r.Paint(document.Point{X: 10, Y: 55}, document.Point{X: 60, Y: 55}, 4, 2)
	r.ChangeSettings(func(s *document.Settings) { s.Similar = 1 })
	r.move(1)
	if r.View().Dirty {
		t.Error("a lesson alone counts as work")
	}

	r.Save()
	r.finish()
	run, err := segment.Run(t.Context(), stored(t, folder.ProjectPath("b.png")), 0)
	fixture.Check(t, err)
	if got := cells["b.png"].Overlap(run.Labels(), 100, 1); got < 0.9 {
		t.Errorf("IoU %.2f", got)
	}
}
