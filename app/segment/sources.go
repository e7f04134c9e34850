package segment

import (
	"context"
	"errors"
	"image"
	"slices"
	"sync/atomic"

	"scribblecut/app/document"
	"scribblecut/solver"
	"scribblecut/solver/cost"
)

// A costSource is one way to turn marks into costs. It is made for one image,
// and keeps what it has learnt of it. Both methods give up when ctx ends, and
// can then be called again.
type costSource interface {
	// analyse does the work that depends on the image alone, unless that is done.
	analyse(ctx context.Context, state document.State) error

	// maps weighs the evidence in an analysed image.
	maps(ctx context.Context, job *Job) (costMaps, error)
}

// costSources holds each source for one image.
type costSources struct {
	strokes    strokeCosts
	volume     volumeCosts
	classifier classifierCosts
	phases     phaseCosts
}

func newCostSources(threads int) *costSources {
	return &costSources{
		strokeCosts{threads: threads}, volumeCosts{threads: threads}, classifierCosts{threads: threads}, phaseCosts{threads: threads},
	}
}

func (s *costSources) chosenBy(state document.State) costSource {
	switch {
	case isMending(state):
	case state.Settings.Phases > 0:
		return &s.phases
	case state.Settings.Similar > 0 && !state.Histogram:
		return similarCosts{s}
	}
	return s.forObject(state)
}

func (s *costSources) forObject(state document.State) costSource {
	if state.Source.IsVolume() {
		return &s.volume
	}
	return &s.strokes
}

// similarCosts are the classifier's, mixed with the strokes' as far as "this object" is asked for.
type similarCosts struct{ *costSources }

func (s similarCosts) analyse(ctx context.Context, state document.State) error {
	return s.classifier.analyse(ctx, state)
}

func (s similarCosts) maps(ctx context.Context, job *Job) (costMaps, error) {
	similar, err := s.classifier.maps(ctx, job)
	onlyTaught := len(job.Scribbles.Used()) < len(job.IDs)
	if !errors.Is(err, errNothingLearnt) && (err != nil || job.Settings.Similar == 1 || onlyTaught) {
		return similar, err
	}

	if err := s.forObject(job.State).analyse(ctx, job.State); err != nil {
		return nil, err
	}
	object, err := s.forObject(job.State).maps(ctx, job)
	if err != nil || similar == nil {
		return object, err
	}
	return &mixedMaps{object, similar, float32(job.Settings.Similar), s.strokes.threads}, nil
}

// strokeCosts learns from the strokes and the box what each label looks like.
type strokeCosts struct {
	threads int
	blend   blend // what was analysed
	model   *cost.Model

	informed   *cost.Model // the model with the priors of the job below
	informedBy *Job
}

func (s *strokeCosts) analyse(ctx context.Context, state document.State) (err error) {
	blend := blendFor(state)
	if s.model == nil || blend != s.blend {
		*s = strokeCosts{threads: s.threads, blend: blend}
		s.model, err = cancellably(ctx, blend.of(state.Source, false), s.threads, cost.NewModel)
	}
	return err
}

func (s *strokeCosts) maps(_ context.Context, job *Job) (costMaps, error) {
	last := s.informedBy
	if last == nil || priorIn(last.State) != priorIn(job.State) || last.Recognised != job.Recognised ||
		isMending(last.State) != isMending(job.State) || !slices.Equal(last.IDs, job.IDs) {
		informed, err := s.model.WithPriors(priorsOf(job)...)
		if err != nil {
			return nil, err
		}
		s.informed = informed
		s.informedBy = &Job{State: job.State, IDs: job.IDs}
	}
	options := cost.Options{Edges: job.Settings.Edges}
	if job.Histogram {
		options.Similar = job.Settings.Similar
	}
	return fromLibrary(s.informed.Maps(job.marks, options))
}

// phaseCosts gives each label a mean colour, and needs no strokes.
type phaseCosts struct {
	threads int
	blend   blend // what was analysed
	phases  *cost.Phases
}

func (p *phaseCosts) analyse(ctx context.Context, state document.State) (err error) {
	state.Marks = state.Finished(nil) // strokes only pin
	blend := blendFor(state)
	if p.phases == nil || blend != p.blend {
		p.blend = blend
		p.phases, err = cancellably(ctx, blend.of(state.Source, true), p.threads, cost.NewPhases)
	}
	return err
}

func (p *phaseCosts) maps(_ context.Context, job *Job) (costMaps, error) {
	means := job.Settings.Means
	if len(means) == 0 {
		// The brightest is the foreground and the darkest the background.
		found := p.phases.Means(job.Settings.Phases)
		brightest := len(found) - 1
		means = slices.Concat(found[brightest:], found[:brightest])
	}
	if !job.Source.IsVolume() {
		return fromLibrary(p.phases.Maps(job.marks, means))
	}
	marks := job.marks
	marks.Box = image.Rectangle{}
	maps, err := p.phases.Maps(marks, means)
	return &volumePhases{Maps: maps, job: job.marksOnly()}, err
}

// volumePhases are those of a volume's slices, taken as one image.
type volumePhases struct {
	*cost.Maps
	job *Job
}

func (m *volumePhases) fill(_ context.Context, p *solver.Problem, alpha float64, preview bool) {
	whole, grid := m.job.Grid(), gridOf(m.job.State, preview)
	m.Fill(p, alpha)
	if preview {
		var costs []float32
		for full := range slices.Chunk(p.Costs, whole.Cells()) {
			for i := range grid.Cells() {
				costs = append(costs, full[whole.Index(grid.Nearest(whole, grid.Place(i)))]*float32(whole.Size[0])/float32(grid.Size[0]))
			}
		}
		*p = solver.Problem{Width: grid.Size[0], Height: grid.Size[1] * grid.Size[2], Labels: p.Labels, Costs: costs}
	}
	m.job.pin(p, grid, alpha)
}

// cancellably runs an analysis, whose time on a large image goes into reading
// the pixels. Once ctx ends no more are read, and what was made is dropped.
func cancellably[T any](ctx context.Context, m cost.Image, threads int, analyse func(cost.Image, int) *T) (*T, error) {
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
