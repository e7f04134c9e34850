package project

import (
	"scribblecut/app/document"
	"scribblecut/assets"
)

// A Sample is a built-in image with model-labelled strokes on it.
type Sample struct {
	Title string

	file    string
	similar float64
	strokes [][]float64 // each is a label, then x and y of every point
}

// Samples lists the samples; the first is shown at the start.
func Samples() []Sample {
	return []Sample{
		{"Coffee", "coffee.png", 0, [][]float64{
			{1, 215, 62, 260, 110, 300, 160, 290, 215, 250, 280, 205, 320, 150, 270},
			{1, 411, 76, 402, 130, 420, 215, 385, 290, 330, 340},
			{2, 35, 250, 50, 120, 120, 35}, {2, 470, 35, 545, 130, 550, 260, 490, 365},
			{2, 45, 310, 125, 355, 215, 391, 300, 396},
		}},
		{"Cat's eyes", "chelsea.png", 0, [][]float64{
			{1, 150, 108, 172, 118, 192, 128}, {1, 305, 140, 318, 134, 332, 128},
			{2, 110, 150, 125, 75, 200, 70, 245, 130, 200, 170}, {2, 275, 150, 300, 95, 365, 100, 350, 175},
		}},
		{"Cell", "cell.png", 0, [][]float64{{1, 405, 355, 450, 395}, {2, 300, 480, 290, 290, 450, 230}}},
		{"Stained tissue", "ihc.png", 1, [][]float64{{1, 30, 60, 70, 40, 110, 55}, {2, 300, 300, 340, 330, 385, 335}}},
	}
}

// Open returns the sample as a document.
func (s Sample) Open() (Project, error) {
	const brush = 7
	data, err := assets.Samples.ReadFile("samples/" + s.file)
	if err != nil {
		return Project{}, err
	}
	state, err := document.Decode(s.file, data, 1)
	if err != nil {
		return Project{}, err
	}
	state.Settings.Similar = s.similar
	for _, stroke := range s.strokes {
		for p := stroke[1:]; len(p) >= 4; p = p[2:] {
			state.Scribbles = state.Scribbles.Paint(document.Point{X: p[0], Y: p[1]}, document.Point{X: p[2], Y: p[3]}, brush, uint8(stroke[0]))
		}
	}
	return Project{State: state}, nil
}
