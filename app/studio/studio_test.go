package studio

import (
	"image"
	"slices"
	"testing"

	"scribblecut/app/document"
	"scribblecut/app/outline"
	"scribblecut/app/session"
	"scribblecut/solver"
)

type paper struct {
	document.Marks
	ended int
}

func (p *paper) Paint(from, to document.Point, diameter float64, label uint8) {
	p.Scribbles = p.Scribbles.Paint(from, to, diameter, label)
}
func (p *paper) Fill(outline []document.Point, label uint8) {
	p.Scribbles = p.Scribbles.Fill(outline, label)
}
func (p *paper) StretchBox(box image.Rectangle) { p.Box = box }
func (p *paper) EndStroke()                     { p.ended++ }
func (p *paper) PickAt(document.Point)          {}
func (p *paper) Say(string)                     {}

func TestWhatEachToolMarks(t *testing.T) {
	for name, c := range map[string]struct {
		tool         Tool
		secondButton bool
		path         []float64
		want         []uint8
	}{
		"a pencil, whatever the brush":  {Pencil, false, []float64{1.9, 1.1}, []uint8{0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0}},
		"a lasso that leaves the image": {Lasso, true, []float64{2, -5, 9, -5, 9, 2, 2, 2}, []uint8{0, 0, 2, 2, 0, 0, 2, 2, 0, 0, 0, 0}},
		"a lasso twice round": {
			Lasso, false, []float64{0, 1, 3, 1, 3, 3, 0, 3, 0, 1, 3, 1, 3, 3, 0, 3}, []uint8{0, 0, 0, 0, 1, 1, 1, 0, 1, 1, 1, 0},
		},
		"a click with the lasso": {Lasso, false, []float64{1, 1}, make([]uint8, 12)},
	} {
		tools, p := NewTools(), &paper{Marks: document.Marks{Scribbles: document.NewScribbles(4, 3, nil)}}
		tools.Tool = c.tool
		tools.SetDiameter(9)
		drag := tools.Begin(p, p.Marks, document.Point{X: c.path[0], Y: c.path[1]}, c.secondButton)
		for point := range slices.Chunk(c.path[2:], 2) {
			drag.MoveTo(document.Point{X: point[0], Y: point[1]})
		}
		drag.End()
		if got := p.Scribbles.Dense(); !slices.Equal(got, c.want) || p.ended != 1 {
			t.Errorf("%s marks %v in %d steps", name, got, p.ended)
		}
	}
}

func TestTheVerdictNamesWhatDiffers(t *testing.T) {
	ended := func(settings document.Settings, status solver.Status, iterations int) *session.Frame {
		return &session.Frame{Report: solver.Report{Status: status, Iterations: iterations}, Runs: []session.Run{{Settings: settings}}}
	}
	usual, unrelaxed := document.DefaultSettings(), document.DefaultSettings()
	unrelaxed.Rho = 1
	for want, rival := range map[string]*session.Frame{
		"ρ 1.9 wins, with 100 iterations against 190.":                 ended(unrelaxed, solver.Converged, 190),
		"rPDRQ wins, with 80 iterations against 100.":                  ended(Rival(usual), solver.Converged, 80),
		"rpADMMII wins in 100 iterations; the other did not converge.": ended(Rival(usual), solver.Diverged, 5),
	} {
		if got := Verdict(ended(usual, solver.Converged, 100), rival); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func (p *paper) Sew(document.Seam)        {}
func (p *paper) Reshape(outline.Polygons) {}
