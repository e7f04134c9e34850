package evidence

import (
	"image"
	"maps"
	"math"
	"slices"
	"testing"

	"scribblecut/solver/cost/internal/raster"
	"scribblecut/solver/cost/internal/regions"
)

const width, height = 200, 150

var square = image.Rect(60, 40, 140, 110)

func squareScene() *Scene {
	small := raster.Pixels{Width: width, Height: height, Channels: 1, Values: make([]float32, width*height)}
	for i := range small.Values {
		if image.Pt(i%width, i/width).In(square) {
			small.Values[i] = 0.8
		}
	}
	return NewScene(regions.NewPicture(small, 1), 0, 2)
}

func (s *Scene) regionAt(x, y int) uint16 { return s.Owner[y*width+x] }

func (s *Scene) painted(strokes ...image.Rectangle) Values {
	pixels := make(Values, len(s.Regions))
	for i, owner := range s.Owner {
		if slices.ContainsFunc(strokes, image.Pt(i%width, i/width).In) {
			pixels[owner]++
		}
	}
	return pixels
}

func (s *Scene) marksOfEachKind() [3]Marks {
	both := []Values{s.painted(image.Rect(75, 72, 125, 76)), s.painted(image.Rect(20, 20, 24, 130))}
	return [3]Marks{
		Object: {Painted: both, Background: 1},
		Parts:  {Painted: both, Background: -1},
		Boxed:  {Painted: []Values{s.painted(image.Rect(98, 73, 102, 77)), both[1]}, Background: 1, Box: square.Inset(-10)},
	}
}

func TestEveryFeatureHasAWeightAndEveryWeightAFeature(t *testing.T) {
	s := squareScene()
	for kind, m := range s.marksOfEachKind() {
		first := s.Features(m)
		var ids []FeatureID
		for _, feature := range slices.Concat(first, s.SecondRound(first, Fitted[kind])) {
			ids = append(ids, feature.ID)
		}
		slices.Sort(ids)
		if want := slices.Sorted(maps.Keys(Fitted[kind])); m.Kind() != Kind(kind) || !slices.Equal(ids, want) {
			t.Errorf("kind %d is taken for %d, with the clues %v and the weights %v", kind, m.Kind(), ids, want)
		}
	}
}

func TestScoresFindTheSquare(t *testing.T) {
	s := squareScene()
	for kind, m := range s.marksOfEachKind() {
		scores := s.Scores(m)
		for _, p := range []image.Point{{70, 50}, {130, 100}, {180, 20}, {100, 135}} {
			k := s.regionAt(p.X, p.Y)
			if scores[0][k] > scores[1][k] != p.In(square) {
				t.Errorf("kind %d: at %v the scores are %v and %v", kind, p, scores[0][k], scores[1][k])
			}
		}
	}
}

func TestADabBesideAStrokeHasLittleStrokeWeight(t *testing.T) {
	s := squareScene()
	dab, stroke := image.Rect(178, 18, 182, 22), image.Rect(20, 20, 24, 130)
	both, alone := s.strokeWeight(s.painted(dab, stroke)), s.strokeWeight(s.painted(dab))
	if got := []float32{both[s.regionAt(180, 20)], both[s.regionAt(22, 70)], alone[s.regionAt(180, 20)]}; got[0] > 0.1 ||
		got[1] != 1 || got[2] != 1 {
		t.Errorf("the dab, the stroke and a lone dab have %v", got)
	}
}

func TestASlipOverAnOutlineIsNoSeed(t *testing.T) {
	s := squareScene()
	seeds := s.seeds([]Values{s.painted(image.Rect(65, 50, 135, 100), image.Rect(135, 74, 146, 77)), s.painted(image.Rect(10, 20, 30, 130))})
	if inside, slip := seeds[0][s.regionAt(130, 75)], seeds[0][s.regionAt(143, 75)]; inside != 1 || slip != 0 {
		t.Errorf("the stroke has the seed %v, and its slip %v", inside, slip)
	}
}

func TestProbabilitiesSurviveHugeScores(t *testing.T) {
	p := Probabilities([]Values{{1e6, 0}, {0, float32(math.Log(3))}}, 1)
	if p[0][0] < 0.999 || math.Abs(float64(p[1][1])-0.75) > 1e-3 {
		t.Error(p)
	}
}
