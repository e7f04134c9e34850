package document

import (
	"image"
	"slices"
	"sync"

	"scribblecut/internal/ndimage"
)

// CostModel numbers the way in which marks become costs. Raise it with any change that
// moves results, so that a stroke on a result saved before only mends its own place.
const CostModel = 3

// A Result is a page's finished segmentation, as it was saved. It is the user's
// work, and stands until something that it depends on changes. It never changes.
type Result struct {
	Labels  *LabelMap        // as they were exported
	Solved  *LabelMap        // before the rules for counting, and without the finished objects
	Counted []ndimage.Region // what those rules made of Solved; nil if that is not known

	// MayBeFiltered says that the rules for counting may have been applied to Solved
	// already. The files of earlier releases do not tell.
	MayBeFiltered bool

	Outdated    bool // today's cost model would not give it
	Unconverged bool

	From Inputs

	once  sync.Once
	prior *Prior
}

// Inputs are all that a result depends on.
type Inputs struct {
	Strokes *Scribbles

	marks    Marks // but for the strokes and the seams
	seams    *Seams
	settings Settings
	spacing  [3]float64
}

// Inputs returns those of the state's result.
func (s State) Inputs() Inputs {
	return Inputs{s.Scribbles, s.otherInputs(), s.Seams, s.Settings, s.Grid().Spacing}
}

func (m Marks) otherInputs() Marks {
	return Marks{
		Box: m.Box, BoxSlices: m.BoxSlices, Prior: m.Prior,
		Objects: m.Objects, Picked: m.Picked, Recognised: m.Recognised, TrainingSamples: m.TrainingSamples,
	}
}

// ResultStands reports whether the page has a saved result whose labels still hold.
func (s State) ResultStands() bool {
	return s.onlyStrokesDiffer() && s.Scribbles.Equal(s.Result.From.Strokes)
}

// MendsResult reports whether the page's labels are those of an outdated result, changed only round the strokes added since.
func (s State) MendsResult() bool {
	return s.onlyStrokesDiffer() && s.Result.Outdated && s.Scribbles.Covers(s.Result.From.Strokes)
}

// CountStands reports whether the saved objects hold too.
func (s State) CountStands() bool {
	return s.ResultStands() && s.Result.From.settings.Count == s.Settings.Count && s.Result.From.seams == s.Seams
}

// WithoutResults returns the state without the saved result of any page.
func (s State) WithoutResults() State {
	s.Result = nil
	others := Pages{}
	for page, marks := range s.Others {
		marks.Result = nil
		if !marks.Blank() {
			others[page] = marks
		}
	}
	s.Others = others
	return s
}

func (s State) onlyStrokesDiffer() bool {
	r := s.Result
	if r == nil || r.From.marks != s.otherInputs() || r.From.spacing != s.Grid().Spacing {
		return false
	}
	then, now := r.From.settings, s.Settings
	if r.MayBeFiltered && then.Count != now.Count { // what was dropped cannot be had back from it
		return false
	}
	if r.Unconverged && then.Params() != now.Params() {
		return false
	}
	// Every method and step size converges to the same result, so those do not count.
	return then.SameCosts(now) && then.Alpha == now.Alpha && then.Threshold == now.Threshold &&
		then.Tol == now.Tol && then.MaxIter == now.MaxIter
}

// AsPrior is the solver's labels as a map of the page's size.
func (r *Result) AsPrior() *Prior {
	r.once.Do(func() {
		size := r.From.Strokes.Size()
		r.prior = NewMapPrior(NewPlane(&image.Gray{Pix: r.Solved.Dense(), Stride: size.X, Rect: image.Rectangle{Max: size}}))
	})
	return r.prior
}

// renumbered returns the result for marks whose labels have got other numbers. It is nil if one of its labels is gone.
func (r *Result) renumbered(numbers map[uint8]uint8, before, after Marks) *Result {
	if r == nil {
		return nil
	}
	table, used := renumbering(numbers), slices.Concat(r.Solved.Used(), r.Labels.Used())
	if before == after && !slices.ContainsFunc(used, func(id uint8) bool { return table[id] != id }) {
		return r
	}
	if r.From.marks != before.otherInputs() || slices.ContainsFunc(used, func(id uint8) bool { return table[id] == 0 }) {
		return nil
	}

	changed := &Result{
		Labels: r.Labels.renumbered(table), Solved: r.Solved.renumbered(table), Counted: slices.Clone(r.Counted),
		MayBeFiltered: r.MayBeFiltered, Outdated: r.Outdated, Unconverged: r.Unconverged, From: r.From,
	}
	for k, region := range changed.Counted {
		changed.Counted[k].Label = table[region.Label]
	}
	changed.From.Strokes = r.From.Strokes.renumbered(numbers)
	changed.From.marks = after.otherInputs()
	return changed
}
