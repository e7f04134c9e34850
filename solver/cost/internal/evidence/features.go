package evidence

import (
	"image"

	"scribblecut/internal/parallel"
	"scribblecut/solver/cost/internal/raster"
)

// A Kind is a task with weights of its own.
type Kind int

// The kinds.
const (
	Object Kind = iota // one object against the background
	Parts              // several labels, or two of which neither is the background
	Boxed              // anything inside a box
)

// A Feature holds its Values for each label; nil stands for zeros.
type Feature struct {
	ID     FeatureID
	Labels []Values
}

const (
	rareAppearance = 0.0003 // a density below this means "never seen"

	// The largest geodesic distances that matter.
	furthest, furthestTouch, furthestAppearance = 30, 12, 5
)

// Kind tells which task the marks set.
func (m Marks) Kind() Kind {
	switch {
	case m.Background >= 0 && !m.Box.Empty():
		return Boxed
	case m.Background >= 0 && len(m.Painted) == 2:
		return Object
	}
	return Parts
}

// Features returns everything that the marks say directly.
func (s *Scene) Features(m Marks) []Feature {
	labels := len(m.Painted)
	all, seeds := make([]*strokes, labels), s.seeds(m.Painted)
	parallel.Each(labels, s.threads, func(l int) { all[l] = s.readStrokes(seeds[l]) })

	var features []Feature
	for _, id := range []FeatureID{featureAppearance, featureAppearanceNearby, featurePath, featureAppearancePath, featureTouch} {
		features = append(features, Feature{id, make([]Values, labels)})
	}
	paths, shares := make([]Values, labels), make([]Values, labels)
	for l := range shares {
		shares[l] = shareOf(all, l)
	}
	parallel.Each(labels, s.threads, func(l int) {
		t, share := all[l], shares[l]
		// A painted region that looks like another label may be a slip of the
		// hand, so paths from it start late; so do those from a dab.
		handicap := func(slip, dab float32) func(int, float32) float32 {
			return func(k int, seed float32) float32 { return slip*(1-share[k]*seed) + dab*(1-t.strokeWeight[k]) }
		}
		paths[l] = s.reach(t.seeds, s.farSteps, furthest, handicap(0.5, 12))
		touch := s.reach(t.seeds, s.nearSteps, furthestTouch, func(_ int, seed float32) float32 { return 1 - seed })
		for n, values := range []Values{
			t.alike.log(rareAppearance, 1),
			t.alikeNearby.log(0.002, 1),
			paths[l].log(1, furthest),
			s.reach(t.seeds, s.stepsOver(share), furthestAppearance, handicap(0.1, 0.6)).log(0.2, furthestAppearance),
			touch.each(func(_ int, d float32) float32 { return raster.Decay(d / 2) }),
		} {
			features[n].Labels[l] = values
		}
	})
	rim := s.rimOf(m, paths)
	around, nearRim := s.spreadShares(shares, rim)
	for l := range around {
		around[l] = around[l].log(0.02, 1)
	}
	features = append(features, Feature{featureAppearanceAround, around})
	switch m.Kind() {
	case Object:
		frame := s.frameFeatures(image.Rect(0, 0, s.Width, s.Height), rim, nearRim)
		return append(features, s.forBackground(m, append(frame, s.objectFeatures(m, all, paths)...))...)
	case Boxed:
		return append(features, s.forBackground(m, append(s.frameFeatures(m.Box, rim, nearRim), s.coreFeature(m.Box)))...)
	}
	return features
}

// shareOf is the probability of a label going by appearances alone.
func shareOf(all []*strokes, label int) Values {
	return all[label].alike.each(func(k int, own float32) float32 {
		var total float32
		for _, t := range all {
			total += t.alike[k] + rareAppearance
		}
		return (own + rareAppearance) / total
	})
}

// stepsOver makes a path as long as v changes along it.
func (s *Scene) stepsOver(v Values) []float32 {
	steps := make([]float32, 0, len(s.Links))
	for k, own := range v {
		for _, l := range s.Around(k) {
			steps = append(steps, 0.002*l.Distance+raster.Abs(own-v[l.To]))
		}
	}
	return steps
}
