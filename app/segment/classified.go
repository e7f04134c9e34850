package segment

import (
	"context"
	"errors"
	"slices"

	"scribblecut/app/classify"
	"scribblecut/app/document"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/lattice"
	"scribblecut/solver"
)

// classifierCosts finds everything similar.
type classifierCosts struct {
	threads int
	picture *classify.Picture
	bands   []int // those that picture is of
	grid    lattice.Grid
}

func pictureOf(state document.State) classify.Image {
	m, grid, bands := state.Source.Image, state.Grid(), state.Bands()
	picture := classify.Image{Width: grid.Size[0], Height: grid.Size[1], Depth: grid.Size[2], Spacing: grid.Spacing}
	picture.Row = func(channel, y int, dst []float32) { m.BandRow(bands[channel], y, dst) }
	for _, band := range bands {
		picture.Ranges = append(picture.Ranges, classify.Range{Low: m.Bands[band].Low, High: m.Bands[band].High})
	}
	return picture
}

func (c *classifierCosts) analyse(ctx context.Context, state document.State) error {
	if c.picture != nil && slices.Equal(c.bands, state.Bands()) && c.grid == state.Grid() {
		return nil
	}
	c.picture = nil
	picture, err := classify.Analyse(ctx, pictureOf(state), limits.Spare(state.Source.Width, state.Source.Height), c.threads)
	if err == nil {
		c.picture, c.bands, c.grid = picture, state.Bands(), state.Grid()
	}
	return err
}

// lessonIn returns the state's, if it counts.
func lessonIn(state document.State) *document.Lesson {
	if state.Lesson == nil || state.Settings.Similar == 0 || state.Settings.Phases > 0 || state.Picked != nil {
		return nil
	}
	if !state.Lesson.Samples.Fits(len(state.Bands()), state.Grid().Size[2] > 1) { // other channels have been chosen since
		return nil
	}
	return state.Lesson
}

var errNothingLearnt = errors.New("a label has no strokes to learn from")

func (c *classifierCosts) maps(ctx context.Context, job *Job) (costMaps, error) {
	lesson := c.picture.Study(ctx, job.Scribbles.Runs())
	if lessonIn(job.State) != nil {
		lesson = classify.Join(job.Lesson.Samples, lesson)
	}
	if slices.ContainsFunc(job.IDs, func(id uint8) bool { return lesson[id] == nil }) {
		return nil, errNothingLearnt
	}
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return &classifiedMaps{job: job.marksOnly(), classifier: c.picture.Learn(lesson, job.IDs), threads: c.threads}, nil
}

// classifiedMaps are a classifier's beliefs as costs.
type classifiedMaps struct {
	job        *Job
	classifier *classify.Classifier
	threads    int
}

func (m *classifiedMaps) fill(ctx context.Context, p *solver.Problem, alpha float64, preview bool) {
	const priorOdds = 1.5
	grid := gridOf(m.job.State, preview)
	m.job.fillFromOdds(p, grid, alpha, m.threads, func(odds []float32, label int) {
		if preview {
			m.classifier.Glance(ctx, odds, label, grid.Size)
		} else {
			m.classifier.Odds(ctx, odds, label, classify.Fitted)
		}
		m.job.addPrior(odds, grid, label, priorOdds)
	})
}
