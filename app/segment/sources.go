package segment

import (
	"context"
	"slices"
	"sync/atomic"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/solver/cost"
)

// A costSource is one way to turn marks into costs. It is made for one image,
// and keeps what it has learnt of it. Both methods give up when ctx ends, and
// can then be called again.
type costSource interface {
	// analyse does the work that depends on the image alone, unless that is done.
	analyse(ctx context.Context) error

	// maps weighs the evidence in an analysed image.
	maps(ctx context.Context, job *Job) (*cost.Maps, error)
}

// costSources holds each source for one image.
type costSources struct {
	strokes strokeCosts
	phases  phaseCosts
}

func newCostSources(picture *imageio.Image, threads int) *costSources {
	return &costSources{
		strokes: strokeCosts{picture: picture, threads: threads},
		phases:  phaseCosts{picture: picture.AsShown(), threads: threads},
	}
}

func (s *costSources) chosenBy(settings document.Settings) costSource {
	if settings.Phases > 0 {
		return &s.phases
	}
	return &s.strokes
}

// strokeCosts learns from the strokes and the box what each label looks like.
type strokeCosts struct {
	picture *imageio.Image
	threads int
	model   *cost.Model

	informed   *cost.Model // the model with the priors of the job below
	informedBy *Job
}

func (s *strokeCosts) analyse(ctx context.Context) (err error) {
	if s.model == nil {
		s.model, err = cancellably(ctx, s.picture, s.threads, cost.NewModel)
	}
	return err
}

func (s *strokeCosts) maps(_ context.Context, job *Job) (*cost.Maps, error) {
	last := s.informedBy
	if last == nil || priorIn(last.State) != priorIn(job.State) || last.Recognised != job.Recognised || !slices.Equal(last.IDs, job.IDs) {
		informed, err := s.model.WithPriors(priorsOf(job)...)
		if err != nil {
			return nil, err
		}
		s.informed = informed
		s.informedBy = &Job{State: job.State, IDs: job.IDs}
	}
	return s.informed.Maps(job.marks, cost.Options{Similar: job.Settings.Similar, Edges: job.Settings.Edges})
}

// phaseCosts gives each label a mean colour, and needs no strokes.
type phaseCosts struct {
	picture *imageio.Image
	threads int
	phases  *cost.Phases
}

func (p *phaseCosts) analyse(ctx context.Context) (err error) {
	if p.phases == nil {
		p.phases, err = cancellably(ctx, p.picture, p.threads, cost.NewPhases)
	}
	return err
}

func (p *phaseCosts) maps(_ context.Context, job *Job) (*cost.Maps, error) {
	means := job.Settings.Means
	if len(means) == 0 {
		// The brightest is the foreground and the darkest the background.
		found := p.phases.Means(job.Settings.Phases)
		brightest := len(found) - 1
		means = slices.Concat(found[brightest:], found[:brightest])
	}
	return p.phases.Maps(job.marks, means)
}

// cancellably runs an analysis, whose time on a large image goes into reading
// the pixels. Once ctx ends no more are read, and what was made is dropped.
func cancellably[T any](ctx context.Context, m *imageio.Image, threads int, analyse func(cost.Image, int) *T) (*T, error) {
	var abandoned atomic.Bool
	stop := context.AfterFunc(ctx, func() { abandoned.Store(true) })
	row := func(y int, dst []float32) {
		if !abandoned.Load() {
			m.Row(y, dst)
		}
	}

	made := analyse(cost.Image{Width: m.Width, Height: m.Height, Channels: m.Channels, Row: row}, threads)
	if !stop() {
		return nil, ctx.Err()
	}
	return made, nil
}
