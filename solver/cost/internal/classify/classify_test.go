package classify

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"scribblecut/internal/fixture"
	"scribblecut/internal/ndimage"
)

const width, height = 300, 200

// discs lie in a grid, 100 pixels apart.
func discs(x, y int) bool { return fixture.Disc(50, 50, 30)(x%100, y%100) }

// strokes are on the first disc and beside it.
func strokes() (runs []ndimage.LabelRun) {
	for y := 48; y < 53; y++ {
		runs = append(runs, ndimage.LabelRun{Y: y, From: 32, To: 68, Label: 1}, ndimage.LabelRun{Y: y + 45, From: 5, To: 110, Label: 2})
	}
	return runs
}

func imageOf(channels int, value func(channel, x, y int, noise float64) float64) (sources []ndimage.Source) {
	for channel := range channels {
		sources = append(sources, ndimage.Source{Grid: ndimage.Flat(width, height), Channels: 1, Row: func(y int, dst []float32) {
			rng := rand.New(rand.NewPCG(uint64(channel), uint64(y)))
			for x := range dst {
				dst[x] = float32(value(channel, x, y, rng.NormFloat64()))
			}
		}})
	}
	return sources
}

func either(x, y int, inside, outside float64) float64 {
	if discs(x, y) {
		return inside
	}
	return outside
}

func oddsOf(t *testing.T, m []ndimage.Source, budget int64, training Samples) []float32 {
	p, err := Analyse(t.Context(), m, budget, 0)
	fixture.Check(t, err)
	painted := training.AsStrokes()
	if training == nil {
		painted = p.Strokes(t.Context(), strokes())
	}
	odds := make([]float32, width*height)
	p.Train(painted, []uint8{1, 2}).Odds(t.Context(), odds, 0)
	return odds
}

func overlapOf(odds []float32) float64 {
	labels := make([]uint8, len(odds))
	for i, v := range odds {
		if v > 0 {
			labels[i] = 1
		}
	}
	return fixture.Shape(discs).Overlap(labels, width, 1)
}

func TestWhatAHistogramCannotSee(t *testing.T) {
	stripes := func(along int) float64 { return 0.2 * math.Sin(float64(along)) }
	for name, c := range map[string]struct {
		least float64
		Image []ndimage.Source
	}{
		"grain": {0.85, imageOf(1, func(_, x, y int, noise float64) float64 { return 0.5 + noise*either(x, y, 0.12, 0.04) })},
		"stripes": {0.8, imageOf(1, func(_, x, y int, noise float64) float64 {
			return 0.5 + 0.02*noise + either(x, y, stripes(x), stripes(y))
		})},
		"added light": {0.95, imageOf(1, func(_, x, y int, noise float64) float64 {
			return 0.1 + 0.6*float64(x)/width + 0.02*noise + either(x, y, 0.15, 0)
		})},
		"vignette": {0.95, imageOf(1, func(_, x, y int, noise float64) float64 {
			return math.Exp(-float64(x*x+y*y)/1e5)*either(x, y, 0.9, 0.5) + 0.01*noise
		})},
		"one channel of many": {0.95, imageOf(20, func(channel, x, y int, noise float64) float64 {
			return 0.4 + 0.05*noise + either(x, y, 0.3, 0)*float64(channel/19)
		})},
	} {
		if got := overlapOf(oddsOf(t, c.Image, math.MaxInt64, nil)); got < c.least {
			t.Errorf("%s: IoU %.3f", name, got)
		}
	}
}

var plain = imageOf(1, func(_, x, y int, noise float64) float64 { return 0.03*noise + either(x, y, 0.6, 0.2) })

func TestTheBudgetDoesNotChangeTheResult(t *testing.T) {
	if !slices.Equal(oddsOf(t, plain, 0, nil), oddsOf(t, plain, math.MaxInt64, nil)) {
		t.Error("features that are computed again differ from those kept")
	}
}

func TestATrainingHoldsForAnImageOfAnotherContrast(t *testing.T) {
	teacher, err := Analyse(t.Context(), plain, 0, 0)
	fixture.Check(t, err)

	// The same stored values, with a hot spot having widened the range.
	pupil := imageOf(1, func(_, x, y int, noise float64) float64 { return (0.03*noise + either(x, y, 0.6, 0.2) + 1) / 5 })
	samples := SamplesOf(teacher.Strokes(t.Context(), strokes())).Converted([]int{0}, []float64{0.2}, []float64{0.2})
	if got := overlapOf(oddsOf(t, pupil, 0, samples)); got < 0.95 {
		t.Errorf("IoU %.3f", got)
	}
}

func TestTinyAndFlatImagesGiveNumbers(t *testing.T) {
	for _, size := range [][2]int{{2, 1}, {1, 2}, {257, 3}} {
		m := imageOf(1, func(int, int, int, float64) float64 { return 0.5 })
		m[0].Grid = ndimage.Flat(size[0], size[1])
		p, err := Analyse(t.Context(), m, 0, 0)
		fixture.Check(t, err)
		training := p.Strokes(t.Context(), []ndimage.LabelRun{{To: 1, Label: 1}, {Y: size[1] - 1, From: size[0] - 1, To: size[0], Label: 2}})
		odds := make([]float32, size[0]*size[1])
		p.Train(training, []uint8{1, 2}).Odds(t.Context(), odds, 0)
		if slices.ContainsFunc(odds, func(v float32) bool { return v*0 != 0 }) {
			t.Errorf("%v: %v", size, odds)
		}
	}
}

func TestSamplesWithoutContextStillApplyAndJoin(t *testing.T) {
	teacher, err := Analyse(t.Context(), plain, 0, 0)
	fixture.Check(t, err)
	current, older := SamplesOf(teacher.Strokes(t.Context(), strokes())), Samples{}
	for label, samples := range current {
		for _, sample := range samples {
			older[label] = append(older[label], sample[:len(bank)])
		}
	}
	for name, samples := range map[string]Samples{"older": older, "joined": Join(older, current)} {
		samples = samples.Converted([]int{0}, []float64{1}, []float64{0})
		if got := overlapOf(oddsOf(t, plain, 0, samples)); got < 0.95 || !samples.Fits(1, false) {
			t.Errorf("%s: IoU %.3f", name, got)
		}
	}
}

func TestADabCountsBesideAnyAmountOfPaint(t *testing.T) {
	// The lower discs are of a third grey, nearer to that of the upper ones, and one dab says that they are background.
	m := imageOf(1, func(_, x, y int, noise float64) float64 {
		return 0.02*noise + either(x, y, 0.8-0.2*float64(y/100), 0.2)
	})
	p, err := Analyse(t.Context(), m, math.MaxInt64, 0)
	fixture.Check(t, err)
	runs := append(strokes(), ndimage.LabelRun{Y: 150, From: 48, To: 52, Label: 2})
	for y := 85; y < 115; y++ {
		runs = append(runs, ndimage.LabelRun{Y: y, To: width, Label: 2})
	}
	odds := make([]float32, width*height)
	p.Train(p.Strokes(t.Context(), runs), []uint8{1, 2}).Odds(t.Context(), odds, 0)
	if upper, lower := odds[50*width+250], odds[150*width+250]; upper < 0 || lower > -Lean {
		t.Errorf("far from the dab, an upper disc has the odds %v and a lower one %v", upper, lower)
	}
}
