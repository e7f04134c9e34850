// Package judge has the small networks that turn a pixel's cues into log-odds, and their training.
package judge

import (
	"slices"

	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

// Lean is added to log-odds, since overlap is best if what is nearly even goes to the object.
const Lean = 0.5

// A Judge is one such network.
type Judge []Layer

// A Layer has for each unit its weights and then its bias. All but the last are rectified.
type Layer [][]float32

// NewWork returns room for the units' values on rows of some length.
func (j Judge) NewWork(length int) (work [][][]float32) {
	for _, layer := range j[:len(j)-1] {
		work = append(work, Rows(len(layer), length))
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

// Odds is Apply for one set of cues.
func (j Judge) Odds(cues []float32) float32 {
	for k, layer := range j {
		outputs := make([]float32, len(layer))
		for n, unit := range layer {
			outputs[n] = vector.Dot(cues, unit[:len(cues)]) + unit[len(cues)]
			if k < len(j)-1 {
				outputs[n] = max(outputs[n], 0)
			}
		}
		cues = outputs
	}
	return cues[0]
}

// ApplyAll is Apply for whole planes.
func (j Judge) ApplyAll(dst []float32, cues [][]float32, threads int) {
	const stretch = 256
	parallel.Rows((len(dst)+stretch-1)/stretch, threads, func(from, to int) {
		work, part := j.NewWork(stretch), make([][]float32, len(cues))
		for at := from * stretch; at < min(to*stretch, len(dst)); at += stretch {
			for k, cue := range cues {
				part[k] = cue[at:]
			}
			j.Apply(dst[at:min(at+stretch, len(dst))], part, work)
		}
	})
}

// Rows returns so many rows of zeros.
func Rows(count, length int) [][]float32 {
	return slices.Collect(slices.Chunk(plane.New(count*length), length))
}
