package solver

import (
	"math"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
)

func TestEvenWeightsStayAsTheyAreOnEveryCoarseGrid(t *testing.T) {
	const weight = 0.7
	for _, size := range [][3]int{{203, 131, 1}, {256, 128, 1}, {37, 45, 21}} {
		for _, spacing := range [][3]float64{{}, {1, 1, 3}, {2.5, 1, 1}, {1, 4, 1}} {
			v := newScene(size, spacing, 2, nil).Volume
			clear(v.Costs) // so that every tile is held
			v.Weights = slices.Repeat([]float32{weight}, len(v.Weights))
			s := mustNewVolume(t, v, Params{})
			s.Step(t.Context(), 0)
			if len(s.grids) < 3 {
				t.Fatalf("%v has only %d grids", size, len(s.grids))
			}
			for level, g := range s.grids {
				for i := range g.cells() {
					if w := g.value(weightPlane, i%g.width, i/g.width); math.Abs(float64(w)-weight) > 1e-5 {
						t.Fatalf("%v at %v: cell %d of grid %d has weight %v", size, spacing, i, level, w)
					}
				}
			}
		}
	}
}

func TestAnEditKeepsSettledDetailAndANewAlphaStartsFromTheCoarseGrids(t *testing.T) {
	size, balls := [3]int{900, 400, 1}, []ball{{centre: [3]int{200, 200}, radius: 120}}
	s := mustNewVolume(t, newScene(size, [3]float64{}, 2, balls).Volume, Params{})
	changesOnTheLeft := func(edit func() error) (count int) {
		s.Run(t.Context())
		before := s.Field(nil)
		fixture.Check(t, edit())
		s.Step(t.Context(), 0)
		for i, u := range s.Field(nil) {
			if i%size[0] < size[0]/2 && u != before[i] {
				count++
			}
		}
		return count
	}
	added := newScene(size, [3]float64{}, 2, append(balls, ball{centre: [3]int{700, 200}, radius: 120}))
	afterEdit := changesOnTheLeft(func() error { return s.SetVolume(added.Volume) })
	if start := s.Share(0, 700, 200); afterEdit > 0 || start < 0.99 {
		t.Errorf("the edit changed %d values far from it, and its own u starts at %v", afterEdit, start)
	}
	afterNudge := changesOnTheLeft(func() error { return s.SetParams(Params{Alpha: 0.52}) })
	afterDoubling := changesOnTheLeft(func() error { return s.SetParams(Params{Alpha: 1}) })
	if 10*afterNudge >= afterDoubling {
		t.Errorf("nudging α replaced %d values, and doubling it %d", afterNudge, afterDoubling)
	}
}
