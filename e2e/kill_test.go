package e2e

import (
	"fmt"
	"image/color"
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

func TestKillsAtSeededMomentsLoseNothingOlderThanTwoSeconds(t *testing.T) {
	const kills, displays = 100, 4
	if testing.Short() {
		t.Skip("it takes a minute or two")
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
	var shown []time.Time // when each dab was seen on the screen
	for end := time.Now().Add(time.Duration(rng.IntN(3500)) * time.Millisecond); len(shown) == 0 || time.Now().Before(end); {
		if rng.IntN(4) == 0 {
			w.do("key ctrl+s")
		}
		x := spacing * (len(shown) + 1)
		w.do("%s click 1 %s", w.moveTo(x, row), w.moveTo(x, 10))
		w.await("the dab", func() bool { return w.screen().RGBAAt(w.at(x, row)) == color.RGBA(document.DefaultLabel(1).Colour) })
		shown = append(shown, time.Now())
		time.Sleep(min(time.Duration(150+rng.IntN(900))*time.Millisecond, time.Until(end)))
	}
	if rng.IntN(2) == 0 {
		w.do("key ctrl+s")
		time.Sleep(time.Duration(rng.IntN(40)) * time.Millisecond)
	}
	killed := time.Now()
	w.kill()

	survivors := [][]uint8{openProject(t, path).Scribbles.Dense()}
	for _, recovery := range project.Recoveries(recoveryRoot(home)) {
		p, err := recovery.Open()
		fixture.Check(t, err)
		recovery.Release()
		survivors = append(survivors, p.Scribbles.Dense())
	}
	for k, when := range shown {
		kept := slices.ContainsFunc(survivors, func(labels []uint8) bool { return labels[row*width+spacing*(k+1)] == 1 })
		age := killed.Sub(when)
		if !kept && age > 2*time.Second {
			t.Errorf("dab %d of %d, %v old, is in none of %d files; the image was at %v", k+1, len(shown), age, len(survivors), w.origin)
		}
	}
}
