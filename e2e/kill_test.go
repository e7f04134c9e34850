package e2e

import (
	"archive/zip"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"sync"
	"testing"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/project"
	"scribblecut/internal/fixture"
	"scribblecut/internal/safefile"
)

func recoveryRoot(home string) string {
	return filepath.Join(home, ".config", "fyne", "app.scribblecut", "recovery")
}

func TestAKilledWindowOffersItsStrokesAtTheNextStart(t *testing.T) {
	d, home := newDisplay(t, 1), homeWithDisc(t)
	w := d.open(t, home, "disc.png", "disc.png")
	w.locate(300, 240)
	w.drag(right, 250, 30, 250, 30)
	w.await("the autosave", func() bool {
		found, _ := filepath.Glob(filepath.Join(recoveryRoot(home), "*", "work"))
		return len(found) > 0
	})
	w.kill()

	w = d.open(t, home, "coffee.png")
	w.awaitDialog(true)
	w.do("key Return")
	w.awaitTitle("*disc.png")
	w.awaitDialog(false)
	w.confirm("ctrl+s")
	label := openProject(t, w.awaitFile("disc.scribblecut")).Scribbles.Dense()[30*300+250]
	if label != 2 {
		t.Errorf("the dab has the label %d", label)
	}
}

func TestKillsAtSeededMomentsLoseNothingThatWasWritten(t *testing.T) {
	const kills, displays = 100, 4
	if testing.Short() {
		t.Skip("it takes a minute or two; make kills runs it")
	}
	// Megabytes after the image make a save last long enough to be hit.
	state, err := document.Decode("disc.png", append(fixture.Read(t, filepath.Join(homeWithDisc(t), "disc.png")), make([]byte, 8<<20)...), 1)
	fixture.Check(t, err)
	var all sync.WaitGroup
	for first := range displays {
		d := newDisplay(t, 1)
		all.Go(func() {
			for seed := first; seed < kills; seed += displays {
				t.Run(fmt.Sprint(seed), func(t *testing.T) { paintUntilKilled(t, d, state, rand.New(rand.NewPCG(uint64(seed), 1))) })
			}
		})
	}
	all.Wait()
}

func paintUntilKilled(t *testing.T, d display, state document.State, rng *rand.Rand) {
	const width, row, spacing = 300, 200, 10
	home := t.TempDir()
	path := filepath.Join(home, "work.scribblecut")
	fixture.Check(t, safefile.Write(t.Context(), path, project.Project{State: state}.Encode))
	w := d.open(t, home, "work.scribblecut", path)
	w.locate(width, 240)
	// holds reports whether the project or an autosave has a dab. Either may be replaced while it is read.
	holds := func(dab int) bool {
		works, _ := filepath.Glob(filepath.Join(recoveryRoot(home), "*", "work"))
		return slices.ContainsFunc(append(works, path), func(path string) bool { return strokeIn(path, spacing*dab, row) == 1 })
	}

	written, dabs := rng.IntN(3), 1+rng.IntN(4)
	for dab := 1; dab <= max(dabs, written); dab++ {
		if rng.IntN(4) == 0 {
			w.do("key ctrl+s")
		}
		w.do("%s click 1 %s", w.moveTo(spacing*dab, row), w.moveTo(spacing*dab, 10))
		w.await("the dab", func() bool {
			return w.screen().RGBAAt(w.at(spacing*dab, row)) == color.RGBA(document.DefaultLabel(1).Colour)
		})
		if dab == written {
			w.await("the dab to be written", func() bool { return holds(dab) })
		}
		time.Sleep(time.Duration(rng.IntN(400)) * time.Millisecond)
	}
	if rng.IntN(2) == 0 {
		w.do("key ctrl+s")
		time.Sleep(time.Duration(rng.IntN(40)) * time.Millisecond)
	}
	w.kill()

	openProject(t, path)
	for _, recovery := range project.Recoveries(recoveryRoot(home)) {
		_, err := recovery.Open()
		fixture.Check(t, err)
		recovery.Release()
	}
	for dab := 1; dab <= written; dab++ {
		if !holds(dab) {
			t.Errorf("dab %d was written, and is lost", dab)
		}
	}
}

// strokeIn returns a pixel's label in a project or an autosave, or 0 if that cannot be read.
func strokeIn(path string, x, y int) uint8 {
	archive, err := zip.OpenReader(path)
	if err != nil {
		return 0
	}
	defer archive.Close()
	member, err := archive.Open("scribbles.png")
	if err != nil {
		return 0
	}
	picture, err := png.Decode(member)
	if err != nil {
		return 0
	}
	return picture.(*image.Paletted).ColorIndexAt(x, y)
}
