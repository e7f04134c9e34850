package classify

import "scribblecut/internal/vector"

// Lean is added to log-odds, since overlap is best if what is nearly even goes to the object.
const Lean = 0.5

// A Judge is a small network that turns a pixel's cues into log-odds.
type Judge []Layer

// A Layer has for each unit its weights and then its bias. All but the last are rectified.
type Layer [][]float32

// NewWork returns room for the units' values on rows of some length.
func (j Judge) NewWork(length int) (work [][][]float32) {
	for _, layer := range j[:len(j)-1] {
		work = append(work, newRows(len(layer), length))
	}
	return work
}

// Apply judges a row of pixels, and leaves the units' values in work.
func (j Judge) Apply(dst []float32, cues [][]float32, work [][][]float32) {
	inputs := cues
	for k, outputs := range work {
		for n, unit := range j[k] {
			vector.Combine(outputs[n][:len(dst)], inputs, unit, unit[len(inputs)], 0)
		}
		inputs = outputs
	}
	last := j[len(j)-1][0]
	vector.Combine(dst, inputs, last, last[len(inputs)], vector.NoFloor)
}
