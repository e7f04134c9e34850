package workspace

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"testing"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
)

const volumes = "../imageio/testdata/volumes/"

// dabOn paints one voxel through one of the three views.
func (r *rig) dabOn(pane int, voxel [3]int, label uint8) {
	p := r.View().Panes()[pane]
	r.PaintOn(document.Slice{Pane: p, Index: voxel[p.Axes[2]]}, p.Centre(voxel), p.Centre(voxel), 0.9, label)
	r.EndStroke()
}

func openVolume(t *testing.T) (r *rig, path, home string) {
	path = fixture.Write(t, filepath.Join(t.TempDir(), "scan.nrrd"), fixture.Read(t, volumes+"slicer.nrrd"))
	home = t.TempDir()
	return start(t, home, path), path, home
}

func TestStrokesInEveryViewAreUndoneSavedAndReopened(t *testing.T) {
	r, path, _ := openVolume(t)
	r.dabOn(0, [3]int{1, 2, 0}, 1)
	r.dabOn(1, [3]int{4, 0, 1}, 2)
	r.dabOn(2, [3]int{0, 3, 2}, 1)
	r.dabOn(2, [3]int{2, 2, 2}, 2)
	r.Undo()
	r.saveAs(path + ".scribblecut")

	state := stored(t, path+".scribblecut")
	expectDabs(t, state, "1 1,2 Foreground", "1 4,4 Background", "1 0,11 Foreground")
	if state.Source.Geometry != r.View().Source.Geometry || state.Panes()[0].Name != "Axial" {
		t.Error("it lies at ", state.Source.Geometry)
	}
}

func TestAnAutosaveWritesAVolumeOnce(t *testing.T) {
	r, path, home := openVolume(t)
	long := time.Now().Add(-time.Hour).Truncate(time.Second)
	visit := func(do func(path string, info fs.FileInfo)) {
		fixture.Check(t, filepath.Walk(home, func(path string, info fs.FileInfo, err error) error {
			if err == nil && info.Size() == int64(len(r.View().Source.Data)) {
				do(path, info)
			}
			return err
		}))
	}
	r.dabOn(0, [3]int{1, 2, 0}, 1)
	r.finish()
	visit(func(path string, _ fs.FileInfo) { fixture.Check(t, os.Chtimes(path, long, long)) })
	r.dabOn(0, [3]int{3, 2, 0}, 2)
	r.finish().crash(0)
	untouched := 0
	visit(func(_ string, info fs.FileInfo) {
		if info.ModTime().Equal(long) {
			untouched++
		}
	})
	if untouched != 1 {
		t.Errorf("%d copies of the volume were left alone", untouched)
	}

	again := start(t, home, path)
	again.answer("Recover your strokes?", "Recover")
	expectDabs(t, again.View().State, "1 1,2 Foreground", "1 3,2 Background")
}

func TestTheWindowAsksWhichSeries(t *testing.T) {
	folder := t.TempDir()
	fixture.Check(t, errors.Join(os.CopyFS(folder, os.DirFS(volumes+"series")), os.CopyFS(folder, os.DirFS(volumes+"other"))))
	r := start(t, t.TempDir(), folder)
	r.answer("Which series?", "2")
	if size := r.View().Source.VolumeSize(); size != [3]int{5, 4, 3} {
		t.Error(size)
	}
}

func TestAVolumesObjectsAreFinishedPickedAndSaved(t *testing.T) {
	grid := ndimage.Grid{Size: [3]int{48, 28, 24}}
	centres, values := [][3]int{{12, 14, 12}, {35, 14, 12}}, make([]float32, grid.Cells())
	for i := range values {
		for _, c := range centres {
			if at := grid.Place(i); math.Hypot(float64(at[0]-c[0]), math.Hypot(float64(at[1]-c[1]), float64(at[2]-c[2]))) < 7 {
				values[i] = 100
			}
		}
	}
	data, err := imageio.Scanned(values, grid.Size, [3]float64{1, 1, 1})
	fixture.Check(t, err)
	path := fixture.Write(t, filepath.Join(t.TempDir(), "balls.nii"), data)
	r := start(t, t.TempDir(), path)
	for _, centre := range centres {
		r.dabOn(0, centre, 1)
		r.FinishObject()
		r.finish()
	}
	r.PickVoxel(centres[0])
	r.finish().DeletePicked()
	r.saveAs(path + ".scribblecut")

	const ball = 1419
	objects := stored(t, path+".scribblecut").Objects.All()
	if len(objects) != 1 || objects[0].Bounds.Min.X < 24 || math.Abs(float64(objects[0].Area)/ball-1) > 0.2 {
		t.Fatalf("there are %d objects: %+v", len(objects), objects)
	}
}
