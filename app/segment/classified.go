package segment

import (
	"context"
	"errors"
	"fmt"
	"image"
	"math"
	"slices"

	"scribblecut/app/classify"
	"scribblecut/app/document"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/lattice"
	"scribblecut/internal/parallel"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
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

// Teach returns what a state's strokes and finished objects teach.
func Teach(ctx context.Context, state document.State, threads int) (classify.Lesson, error) {
	picture, err := classify.Analyse(ctx, pictureOf(state), 0, threads)
	if err != nil {
		return nil, err
	}
	return picture.Study(ctx, state.Scribbles.Runs()), ctx.Err()
}

// lessonIn returns the state's, if it counts.
func lessonIn(state document.State) *document.Lesson {
	if state.Settings.Similar == 0 || state.Settings.Phases > 0 || state.Picked != nil || CheckLesson(state) != nil {
		return nil
	}
	return state.Lesson
}

// CheckLesson returns an error if a state's lesson is from images of another kind.
func CheckLesson(state document.State) error {
	if state.Lesson != nil && !state.Lesson.Samples.Fits(len(state.Bands()), state.Grid().Size[2] > 1) {
		return fmt.Errorf("it has %d channels in use, unlike the images that were learnt from", len(state.Bands()))
	}
	return nil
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
	return &classifiedMaps{job: &Job{State: job.State, IDs: job.IDs, marks: job.marks}, classifier: c.picture.Learn(lesson, job.IDs), threads: c.threads}, nil
}

// classifiedMaps are a classifier's beliefs as costs.
type classifiedMaps struct {
	job        *Job
	classifier *classify.Classifier
	threads    int
}

// From log-odds to costs.
const (
	oddsPrice = 0.6
	surest    = 5
	priorOdds = 1.5 // what a prior's certainty adds or takes
)

func (m *classifiedMaps) Fill(p *solver.Problem, alpha float64) {
	size := m.job.Source.Size()
	m.fill(p, size, alpha, func(odds []float32, label int) {
		m.classifier.Odds(context.Background(), odds, label, classify.Fitted)
	})
}

func (m *classifiedMaps) Preview(p *solver.Problem, alpha float64) {
	size := previewSize(m.job.Source.Size())
	m.fill(p, size, alpha, func(odds []float32, label int) {
		m.classifier.Glance(context.Background(), odds, label, size.X, size.Y)
	})
}

func (m *classifiedMaps) fill(p *solver.Problem, size image.Point, alpha float64, believe func(odds []float32, label int)) {
	pixels, labels := size.X*size.Y, len(m.job.IDs)
	*p = solver.Problem{Width: size.X, Height: size.Y, Labels: labels, Costs: plane.Resize(p.Costs, labels*pixels)}

	// Every other label is judged against the rest, which the background is.
	rest := m.job.marks.Background
	if rest < 0 && labels == 2 {
		rest = 1
	}
	price := float32(oddsPrice * math.Sqrt(float64(m.job.Source.Width)/float64(size.X)))
	for label, costs := range slices.Collect(slices.Chunk(p.Costs, pixels)) {
		if label == rest {
			clear(costs)
			continue
		}
		believe(costs, label)
		m.addPrior(costs, size, label)
		parallel.Rows(size.Y, m.threads, func(from, to int) {
			band := costs[from*size.X : to*size.X]
			vector.Combine(band, [][]float32{band}, []float32{1}, classify.Lean, -surest)
			vector.Combine(band, [][]float32{band}, []float32{-price}, 0, -surest*price)
		})
	}
	subtractLeast(p, m.threads)
	m.job.pin(p, alpha)
}

func (m *classifiedMaps) addPrior(odds []float32, size image.Point, label int) {
	prior := priorIn(m.job.State)
	if prior == nil {
		return
	}
	belief := probabilityOf(prior, m.job.IDs[label], len(m.job.IDs))
	row := make([]float32, belief.Width)
	for y := range size.Y {
		belief.Row((2*y+1)*belief.Height/(2*size.Y), row)
		for x := range size.X {
			odds[y*size.X+x] += priorOdds * (2*row[(2*x+1)*belief.Width/(2*size.X)] - 1)
		}
	}
}
