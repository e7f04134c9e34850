package segment

import (
	"bytes"
	"context"

	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
)

const (
	largestSpecimen = 0.1 // share of the image; more is not one object of many
	sizeTolerance   = 3   // similar objects are at most this many times larger or smaller
	fewestSimilar   = 4
)

// CountSimilar returns how many more objects "everything similar" would select,
// given a job's full-size labels. It returns 0 unless the job selects one or a
// few small objects, and there are many like them.
func (e *Engine) CountSimilar(ctx context.Context, job *Job, labels []uint8) int {
	area := float64(bytes.Count(labels, []byte{document.Foreground})) / float64(len(labels))
	if job.Settings.Similar > 0 || job.Settings.Phases > 0 || job.Objects != nil || job.Prior != nil || !job.Box.Empty() {
		return 0
	}
	if job.Source.IsVolume() || area == 0 || area > largestSpecimen {
		return 0
	}
	trial := *job
	trial.Settings.Similar = 1
	trial.Histogram = true // a glance must not cost the features' time and memory
	trial.Params.Plain = false
	all, ok := e.preview(ctx, &trial)
	if !ok {
		return 0
	}

	// The objects that are selected already give the size to look for.
	var chosen, others []int
	for _, region := range all.Components() {
		switch {
		case region.Label != document.Foreground:
		case isSelected(region, all, job.Source, labels):
			chosen = append(chosen, region.Area)
		default:
			others = append(others, region.Area)
		}
	}
	count := countAlike(chosen, others)
	if count < max(fewestSimilar, len(chosen)) {
		return 0
	}
	return count
}

// preview solves a job at the small size, and leaves the engine's last job alone.
func (e *Engine) preview(ctx context.Context, job *Job) (labels ndimage.Map, ok bool) {
	maps, err := e.sources.maps(ctx, job)
	if err != nil || ctx.Err() != nil {
		return labels, false
	}
	job.maps = maps
	return job.Sketch(ctx)
}

// Sketch solves a job at the small size.
func (j *Job) Sketch(ctx context.Context) (labels ndimage.Map, ok bool) {
	const enough = 200
	stage := Stage{Preview: true}
	if stage.Load(ctx, j) != nil {
		return labels, false
	}
	stage.Step(ctx, enough)
	return ndimage.Map{Grid: stage.Grid(), Labels: stage.Labels()}, ctx.Err() == nil
}

// isSelected reports whether most of a region of a small map is foreground in the full-size labels.
func isSelected(region ndimage.Region, small ndimage.Map, source *document.Source, labels []uint8) bool {
	inside := 0
	for _, run := range region.Runs {
		row := labels[run.Y*source.Height/small.Height()*source.Width:]
		for x := run.From; x < run.To; x++ {
			if row[x*source.Width/small.Width()] == document.Foreground {
				inside++
			}
		}
	}
	return 2*inside > region.Area
}

func countAlike(chosen, others []int) (count int) {
	usual := 0
	for _, area := range chosen {
		usual = max(usual, area)
	}
	for _, area := range others {
		if area*sizeTolerance >= usual && area <= usual*sizeTolerance {
			count++
		}
	}
	return count
}
