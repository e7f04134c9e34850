package project

import (
	"scribblecut/app/document"
	"scribblecut/assets"
)

// A Sample is a built-in image with model-labelled strokes on it, set up for one kind of job.
type Sample struct {
	Title  string
	Advice string // one line on what to try

	file    string
	names   []string // of the labels, from 1 on
	similar float64
	slice   int         // of a volume, the one with the strokes
	strokes [][]float64 // each is a label, then x and y of every point
}

// Samples lists the samples; the first is shown at the start.
func Samples() []Sample {
	return []Sample{
		{
			Title:  "Cut out a cup",
			Advice: "A left click or drag adds to the object, and a right one removes. Try it, or drop your own image here.",
			file:   "coffee.png",
			strokes: [][]float64{
				{1, 215, 62, 260, 110, 300, 160, 290, 215, 250, 280, 205, 320, 150, 270},
				{1, 411, 76, 402, 130, 420, 215, 385, 290, 330, 340},
				{2, 35, 250, 50, 120, 120, 35}, {2, 470, 35, 545, 130, 550, 260, 490, 365},
				{2, 45, 310, 125, 355, 215, 391, 300, 396},
			},
		},
		{
			Title:  "Label a cat's face",
			Advice: "Press N for a new label and paint an ear. Export then writes every label, as COCO or labelme.",
			file:   "chelsea.png",
			names:  []string{"Eyes", "Fur", "Nose"},
			strokes: [][]float64{
				{1, 150, 108, 172, 118, 192, 128}, {1, 305, 140, 318, 134, 332, 128},
				{2, 110, 150, 125, 75, 200, 70, 245, 130, 200, 170}, {2, 275, 150, 300, 95, 365, 100, 350, 175},
				{2, 200, 170, 205, 240, 225, 280}, {2, 350, 175, 315, 235, 300, 275}, {2, 235, 205, 295, 205},
				{3, 243, 237, 284, 239, 265, 256},
			},
		},
		{
			Title:   "Measure a cell",
			Advice:  "The cell's area stands beside its label. Move Smoothness, then export Measurements for the rest.",
			file:    "cell.png",
			names:   []string{"Cell", "Medium"},
			strokes: [][]float64{{1, 405, 355, 450, 395}, {2, 300, 480, 290, 290, 450, 230}},
		},
		{
			Title:   "Find all stained tissue",
			Advice:  "One stroke selects all the brown stain. Choose This object to keep only what is near it.",
			file:    "ihc.png",
			names:   []string{"Stained", "Unstained"},
			similar: 1,
			strokes: [][]float64{{1, 30, 60, 70, 40, 110, 55}, {2, 300, 300, 340, 330, 385, 335}},
		},
		{
			Title:   "Segment a kidney in a CT",
			Advice:  "A made-up CT, painted on one slice. The wheel moves through slices; paint in any view, and turn the solid.",
			file:    phantomName,
			names:   []string{"Kidney", "Other"},
			slice:   28,
			strokes: [][]float64{{1, 38, 48, 38, 38, 46, 35}, {2, 22, 48, 36, 64, 60, 62, 58, 32}},
		},
	}
}

const phantomName = "phantom.nii"

func (s Sample) content() ([]byte, error) {
	if s.file == phantomName {
		return phantom()
	}
	return assets.Samples.ReadFile("samples/" + s.file)
}

// Open returns the sample as a document.
func (s Sample) Open() (Project, error) {
	data, err := s.content()
	if err != nil {
		return Project{}, err
	}
	state, err := document.Decode(s.file, data, 1)
	if err != nil {
		return Project{}, err
	}

	state.Settings.Similar = s.similar
	for k, name := range s.names {
		label := document.DefaultLabel(uint8(k + 1))
		label.Name = name
		state.Labels = state.Labels.With(label)
	}
	brush, top := 7.0, float64(s.slice*state.Source.VolumeSize()[1])
	if state.Source.IsVolume() {
		brush = 3
	}
	for _, stroke := range s.strokes {
		for p := stroke[1:]; len(p) >= 4; p = p[2:] {
			from, to := document.Point{X: p[0], Y: top + p[1]}, document.Point{X: p[2], Y: top + p[3]}
			state.Scribbles = state.Scribbles.Paint(from, to, brush, uint8(stroke[0]))
		}
	}
	return Project{State: state}, nil
}
