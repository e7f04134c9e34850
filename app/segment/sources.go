package segment

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"scribblecut/app/document"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/ndimage"
	"scribblecut/solver/cost"
)

// sources holds each source of costs for one image. Each is analysed when it is first
// needed, and again if the channels change. Work gives up when ctx ends, and can then be asked for again.
type sources struct {
	threads    int
	model      analysis[cost.Model]
	volume     analysis[cost.VolumeModel]
	classifier analysis[cost.Classifier]
	phases     analysis[cost.Phases]

	withPriors    *cost.Model // model, with the priors of the job below
	withPriorsFor *Job
	withPriorsOf  *cost.Model
}

// An analysis is a source of costs with what it was made from.
type analysis[T any] struct {
	source *T
	blend  blend
	bands  []int
	grid   ndimage.Grid
}

// get returns the source for a state's channels. Its time goes into reading the
// pixels, so once ctx ends no more are read, and what was made is dropped.
func (a *analysis[T]) get(ctx context.Context, state document.State, b blend, picture cost.Image, analyse func(cost.Image) *T) (*T, error) {
	if a.source != nil && a.blend == b && slices.Equal(a.bands, state.Bands()) && a.grid == state.Grid() {
		return a.source, nil
	}
	a.source = nil
	var abandoned atomic.Bool
	stop := context.AfterFunc(ctx, func() { abandoned.Store(true) })
	guarded := picture
	guarded.Row = func(y int, dst []float32) {
		if !abandoned.Load() {
			picture.Row(y, dst)
		}
	}
	if picture.RowPart != nil {
		guarded.RowPart = func(x, y int, dst []float32) {
			if !abandoned.Load() {
				picture.RowPart(x, y, dst)
			}
		}
	}
	guarded.ChannelRow = func(channel, y int, dst []float32) {
		if !abandoned.Load() {
			picture.ChannelRow(channel, y, dst)
		}
	}

	source := analyse(guarded)
	if !stop() || ctx.Err() != nil {
		return nil, ctx.Err()
	}
	*a = analysis[T]{source, b, state.Bands(), state.Grid()}
	return source, nil
}

// shaped gives an image of a page's rows the page's true shape.
func shaped(picture cost.Image, state document.State) cost.Image {
	grid := state.Grid()
	picture.Width, picture.Height, picture.Depth, picture.Spacing = grid.Size[0], grid.Size[1], grid.Size[2], grid.Spacing
	return picture
}

// channelsIn presents the channels that segment a page.
func channelsIn(state document.State) cost.Image {
	bands, source := state.Bands(), state.Source
	row := func(channel, y int, dst []float32) { source.BandRow(bands[channel], y, dst) }
	return shaped(cost.Image{Channels: len(bands), ChannelRow: row}, state)
}

func (s *sources) modelFor(ctx context.Context, state document.State) (*cost.Model, error) {
	b := blendFor(state)
	return s.model.get(ctx, state, b, b.of(state.Source, false), func(m cost.Image) *cost.Model { return cost.NewModel(m, s.threads) })
}

func (s *sources) volumeFor(ctx context.Context, state document.State) (*cost.VolumeModel, error) {
	return s.volume.get(ctx, state, blend{}, channelsIn(state), func(m cost.Image) *cost.VolumeModel {
		return cost.NewVolumeModel(m, s.threads)
	})
}

func (s *sources) classifierFor(ctx context.Context, state document.State) (*cost.Classifier, error) {
	return s.classifier.get(ctx, state, blend{}, channelsIn(state), func(m cost.Image) *cost.Classifier {
		c, _ := cost.NewClassifier(ctx, m, limits.Spare(state.Source.Width, state.Source.Height), s.threads) // it fails only if ctx ends
		return c
	})
}

func (s *sources) phasesFor(ctx context.Context, state document.State) (*cost.Phases, error) {
	state.Marks = state.Finished(nil) // strokes only pin
	b := blendFor(state)
	return s.phases.get(ctx, state, b, shaped(b.of(state.Source, true), state), func(m cost.Image) *cost.Phases {
		return cost.NewPhases(m, s.threads)
	})
}

func usesPhases(state document.State) bool { return state.Settings.Phases > 0 && !isMending(state) }

func usesClassifier(state document.State) bool {
	return state.Settings.Similar > 0 && !state.Histogram && !isMending(state)
}

// analyse does the work that depends on the image alone, unless that is done.
func (s *sources) analyse(ctx context.Context, state document.State) (err error) {
	switch {
	case usesPhases(state):
		_, err = s.phasesFor(ctx, state)
	case usesClassifier(state):
		_, err = s.classifierFor(ctx, state)
	case state.Source.IsVolume():
		_, err = s.volumeFor(ctx, state)
	default:
		_, err = s.modelFor(ctx, state)
	}
	return err
}

// maps works out a job's costs.
func (s *sources) maps(ctx context.Context, job *Job) (*cost.Maps, error) {
	if usesPhases(job.State) {
		return s.phaseMaps(ctx, job)
	}
	if !usesClassifier(job.State) {
		return s.objectMaps(ctx, job)
	}

	similar, err := s.similarMaps(ctx, job)
	onlyTaught := len(job.Scribbles.Used()) < len(job.IDs)
	if !errors.Is(err, cost.ErrNoSamples) && (err != nil || job.Settings.Similar == 1 || onlyTaught) {
		return similar, err
	}
	object, err := s.objectMaps(ctx, job)
	if err != nil || similar == nil {
		return object, err
	}
	share := job.Settings.Similar
	return object.Mixed(similar, share*share*share), nil // a classifier's costs are far larger, so they come in slowly
}

func (s *sources) objectMaps(ctx context.Context, job *Job) (*cost.Maps, error) {
	options := cost.Options{Edges: job.Settings.Edges}
	if job.Histogram {
		options.Similar = job.Settings.Similar
	}
	source, err := s.objectSource(ctx, job)
	if err != nil {
		return nil, err
	}
	return source.Maps(job.marks, options)
}

func (s *sources) objectSource(ctx context.Context, job *Job) (cost.Source, error) {
	if job.Source.IsVolume() {
		model, err := s.volumeFor(ctx, job.State)
		if err != nil {
			return nil, err
		}
		return model.WithPriors(priorsOf(job)...)
	}

	model, err := s.modelFor(ctx, job.State)
	if err != nil || s.withPriorsOf == model && samePriors(s.withPriorsFor, job) {
		return s.withPriors, err
	}
	s.withPriorsOf = nil
	s.withPriors, err = model.WithPriors(priorsOf(job)...)
	if err == nil {
		s.withPriorsOf, s.withPriorsFor = model, &Job{State: job.State, IDs: job.IDs}
	}
	return s.withPriors, err
}

func (s *sources) similarMaps(ctx context.Context, job *Job) (*cost.Maps, error) {
	classifier, err := s.classifierFor(ctx, job.State)
	if err == nil && priorIn(job.State) != nil {
		classifier, err = classifier.WithPriors(priorsOf(job)...)
	}
	if err != nil {
		return nil, err
	}

	// What is transparent has no colour to learn from.
	marks, transparent := job.marks, job.marks.Runs[:job.transparent]
	marks.Runs = marks.Runs[job.transparent:]
	if len(transparent) > 0 {
		marks.Excluded = slices.Concat(marks.Excluded, transparent)
	}
	return classifier.WithSamples(taughtSamples(job)).Maps(marks, cost.Options{})
}

func (s *sources) phaseMaps(ctx context.Context, job *Job) (*cost.Maps, error) {
	phases, err := s.phasesFor(ctx, job.State)
	if err != nil {
		return nil, err
	}
	means := job.Settings.Means
	if len(means) == 0 {
		// The brightest is the foreground and the darkest the background.
		found := phases.Means(job.Settings.Phases)
		brightest := len(found) - 1
		means = slices.Concat(found[brightest:], found[:brightest])
	}
	return phases.Maps(job.marks, means)
}
