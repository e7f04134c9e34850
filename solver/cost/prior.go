package cost

import (
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/evidence"
	"scribblecut/solver/cost/internal/regions"
)

// A Prior is what another tool believes about an image.
type Prior struct {
	// Labels has each label's probability as an image of one channel and any
	// size, or nil where the prior says nothing of that label.
	Labels []*Image

	// Area is the part of the image that those are stretched over. Empty means all of it.
	Area image.Rectangle

	// Firm makes every stroke a correction, whatever the strokes would select by themselves. Only the first prior's counts.
	Firm bool
}

// A priorView is one prior's probability for one label.
type priorView struct {
	source    *Image
	area      image.Rectangle // at full size
	stretched ndimage.Image   // the source's values, if it has another size than that
	belief    *evidence.Belief
	views     [regions.Lattices]*evidence.View
}

// WithPriors returns a model of the same image whose Maps also weigh priors.
// They have an entry for each label of the marks, and all speak of the same
// ones. The first covers the whole image; any other is a closer look at a part.
// Of two labels, only the first that has a probability is used.
//
// If the strokes mark out the objects by themselves, a prior counts as far as
// they agree with it. Otherwise it holds, and each stroke mends its own part.
func (m *Model) WithPriors(priors ...Prior) (*Model, error) {
	with := *m
	with.views = nil
	if len(priors) == 0 {
		return &with, nil
	}
	if err := m.validatePriors(priors); err != nil {
		return nil, err
	}

	with.firm = priors[0].Firm
	with.views = make([][]*priorView, len(priors[0].Labels))
	var all []*priorView
	for l, first := range priors[0].Labels {
		if first == nil || len(with.views) == 2 && len(all) > 0 {
			continue
		}
		for _, p := range priors {
			o := &priorView{source: p.Labels[l], area: p.Area}
			with.views[l] = append(with.views[l], o)
			all = append(all, o)
		}
	}
	parallel.Each(len(all), m.threads, func(n int) { m.study(all[n]) })
	return &with, nil
}

func (m *Model) validatePriors(priors []Prior) error {
	speaks := func(p *Image) bool { return p != nil }
	if !priors[0].Area.Empty() && priors[0].Area != m.full.bounds() || !slices.ContainsFunc(priors[0].Labels, speaks) {
		return errors.New("the first prior must cover the whole image, and have a probability for some label")
	}
	for _, p := range priors {
		if !slices.EqualFunc(p.Labels, priors[0].Labels, func(a, b *Image) bool { return speaks(a) == speaks(b) }) {
			return errors.New("all priors must speak of the same labels")
		}
		if !p.Area.In(m.full.bounds()) {
			return fmt.Errorf("a prior's area %v is outside the image", p.Area)
		}
		if slices.ContainsFunc(p.Labels, func(a *Image) bool { return speaks(a) && (a.Channels != 1 || min(a.Width, a.Height) < 1) }) {
			return errors.New("a prior's probabilities must have one channel and at least one pixel")
		}
	}
	return nil
}

func (m *Model) study(o *priorView) {
	if o.area.Empty() {
		o.area = m.full.bounds()
	}
	if image.Pt(o.source.Width, o.source.Height) != o.area.Size() {
		o.stretched = o.source.source().Resized(ndimage.Flat(min(o.source.Width, o.area.Dx()), min(o.source.Height, o.area.Dy())), m.threads)
	}
	area := m.working.nearest(o.area, m.full)
	seen := o.source.source().Resized(ndimage.Flat(area.Dx(), area.Dy()), m.threads)
	probability := ndimage.New(ndimage.Flat(m.working.Width, m.working.Height))
	for y := range seen.Height() {
		copy(probability.Row(area.Min.Y + y)[area.Min.X:], seen.Row(y))
	}

	o.belief = evidence.NewBelief(m.picture, probability, area)
	for k, d := range m.divisions {
		o.views[k] = d.NewView(o.belief)
	}
}

// reader returns what fills a row of a level with the probability. It serves one goroutine.
func (o *priorView) reader(m *Model, at *level) ndimage.RowFunc {
	if at == m.working {
		return o.belief.ReadRow
	}
	stretched := o.source.Row
	if o.stretched.Values != nil {
		enlarge := o.stretched.Interpolator([3]int{o.area.Dx(), o.area.Dy(), 1}, ndimage.AtCentre)
		stretched = func(y int, dst []float32) { enlarge.Row(dst, o.stretched.Values, y, 1) }
	}
	return func(y int, dst []float32) {
		clear(dst)
		if y >= o.area.Min.Y && y < o.area.Max.Y {
			stretched(y-o.area.Min.Y, dst[o.area.Min.X:o.area.Max.X])
		}
	}
}
