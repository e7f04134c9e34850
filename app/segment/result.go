package segment

import (
	"errors"
	"slices"

	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
	"scribblecut/solver"
)

// A Result is a full-size segmentation of a document.
type Result struct {
	document.State
	IDs    []uint8   // the labels that took part
	Map    []uint8   // each pixel's label ID
	Field  []float32 // one plane of u for each of IDs; only if asked for
	Report solver.Report

	solved  []uint8          // the solver's labels
	loose   []uint8          // those after the rules for counting: Map without the finished objects
	counted []ndimage.Region // the objects in that; nil unless the state has such rules
}

// Result returns the current segmentation of a full-size stage, or the saved one while that stands.
func (s *Stage) Result(report solver.Report, withField bool) *Result {
	if s.Job.ResultStands() {
		return Saved(s.Job.State, withField, s.Job.Params.Threads)
	}
	r := s.ResultOf(s.Solved(), report)
	if withField {
		r.setField(s.Solver.Field(nil), s.Job.IDs, s.Labels)
	}
	return r
}

// Solved returns the labels of a full-size stage, before the rules for counting and without the finished objects.
func (s *Stage) Solved() []uint8 {
	job := s.Job
	if job.ResultStands() {
		return job.Result.Solved.Dense()
	}

	// The pins decide these pixels at the optimum; this covers a run stopped early.
	labels := s.Labels()
	for _, run := range job.marks.Runs {
		ndimage.Paint(labels, s.grid.Width(), []ndimage.Run{ndimage.LabelRun(run).Run()}, job.IDs[run.Label])
	}
	clearObstacles(job.State, labels)
	if isMending(job.State) {
		return mended(job.State, labels)
	}
	return labels
}

// ResultOf is Result, without a field, for the labels that Solved has returned.
func (s *Stage) ResultOf(solved []uint8, report solver.Report) *Result {
	if s.Job.ResultStands() {
		return Saved(s.Job.State, false, s.Job.Params.Threads)
	}
	r := &Result{State: s.Job.State, IDs: s.Job.IDs, Report: report, solved: solved}
	r.count(s.Job.Params.Threads)
	r.addObjects()
	return r
}

// Saved returns the result of a state whose saved one stands. Its field is 0 or 1.
func Saved(state document.State, withField bool, threads int) *Result {
	saved := state.Result
	r := &Result{State: state, solved: saved.Solved.Dense(), Report: solver.Report{Status: solver.Converged}}
	if saved.Unconverged {
		r.Report.Status = solver.Limit
	}
	r.IDs = union(labelsInUse(state.WithoutResults(), markedRuns(state)), saved.Solved.Used())

	switch {
	case state.CountStands() && saved.Counted != nil:
		r.keepOnly(saved.Counted)
	case saved.MayBeFiltered && r.counts() && Counter(state, threads).IsFiltered(r.solved):
		r.keepOnly(Counter(state, threads).Parted(r.solved))
	default:
		r.count(threads)
	}
	r.addObjects()
	if withField {
		r.setField(nil, nil, nil)
	}
	return r
}

// IsUnsolved reports whether an error from preparing a state only means that Unsolved gives its result.
func IsUnsolved(state document.State, err error) bool {
	_, tooFew := errors.AsType[*TooFewLabels](err)
	return tooFew && state.Objects != nil
}

// Unsolved is the result where there is nothing to tell apart: the finished objects, and whatever is painted.
func Unsolved(state document.State, withField bool) *Result {
	r := &Result{State: state, Report: solver.Report{Status: solver.Converged}}
	r.IDs = union(state.Scribbles.Used(), []uint8{document.Background})
	r.solved = allBackground(state)
	paintStrokes(r.solved, state.Scribbles, isObjectLabel)
	r.loose = r.solved
	r.addObjects()
	if withField {
		r.setField(nil, nil, nil)
	}
	return r
}

// HasResult reports whether a page has, or would get, a segmentation.
func HasResult(state document.State) bool {
	return state.ResultStands() || state.Objects != nil || len(labelsInUse(state, markedRuns(state))) >= 2
}

func allBackground(state document.State) []uint8 {
	return slices.Repeat([]uint8{document.Background}, state.Source.Width*state.Source.Height)
}

func union(a, b []uint8) []uint8 {
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(a, b))))
}

// Record returns the result as a project keeps it, or nil if the solver had not ended well.
func (r *Result) Record() *document.Result {
	if r.Report.Status == solver.Running || r.Report.Status == solver.Diverged {
		return nil
	}
	record := &document.Result{
		Labels: document.NewLabelMap(r.Map), Solved: document.NewLabelMap(r.solved), Counted: r.counted,
		Outdated: r.MendsResult(), Unconverged: r.Report.Status != solver.Converged, From: r.Inputs(),
	}
	record.MayBeFiltered = record.Outdated && r.Result.MayBeFiltered
	return record
}

func (r *Result) counts() bool { return r.Counts() && r.Picked == nil }

// count finds the objects by the state's rules, if it has any.
func (r *Result) count(threads int) {
	r.loose = r.solved
	if r.counts() {
		r.loose = slices.Clone(r.solved)
		r.counted = append([]ndimage.Region{}, Counter(r.State, threads).Objects(r.loose)...)
	}
}

func (r *Result) keepOnly(objects []ndimage.Region) {
	r.counted = append([]ndimage.Region{}, objects...)
	r.loose = make([]uint8, len(r.solved))
	count.Paint(r.loose, r.Source.Width, objects)
}

// addObjects makes Map of all objects, each over those before it.
func (r *Result) addObjects() {
	r.Map = r.loose
	if r.Objects == nil {
		return
	}
	r.Map = allBackground(r.State)
	ids := []uint8{document.Background}
	for _, o := range r.Instances() {
		ndimage.Paint(r.Map, r.Source.Width, o.Runs, o.Label)
		ids = append(ids, o.Label)
	}
	r.IDs = union(r.IDs, ids)
}

// setField gives the field a plane for every label. It is the solver's where that
// decided a pixel's label, and certain elsewhere. The arguments are nil without a solve.
func (r *Result) setField(field []float32, ids []uint8, solverLabels func() []uint8) {
	if slices.Equal(ids, r.IDs) && r.Objects == nil && !r.MendsResult() {
		r.Field = field
		return
	}
	var labels []uint8
	if field != nil {
		labels = solverLabels()
	}
	pixels := len(r.Map)
	r.Field = make([]float32, len(r.IDs)*pixels)
	for k, id := range r.IDs {
		from := slices.Index(ids, id)
		for i, found := range r.Map {
			switch {
			case from >= 0 && found == labels[i]:
				r.Field[k*pixels+i] = field[from*pixels+i]
			case found == id:
				r.Field[k*pixels+i] = 1
			}
		}
	}
}

// Instances lists every object: the finished ones, with the one that is picked in
// its place, or else followed by each connected region that is not background. The filters apply to those that were imported too.
func (r *Result) Instances() []*document.Object {
	objects := r.ObjectsWith(r.Unfinished(r.Picked != nil)...)
	if !r.counts() || r.Provenance == nil { // what earlier releases imported has none, and they did not filter it
		return objects
	}
	rules := count.Counter{Grid: r.Grid(), Rules: count.Rules(r.Settings.Count)}
	return slices.DeleteFunc(objects, func(o *document.Object) bool { return o.IsImported() && rules.Drops(o.Region) })
}

// Unfinished returns what the solver has found beside the finished objects, as one object for each label if whole.
func (r *Result) Unfinished(whole bool) (found []*document.Object) {
	if r.Untouched() {
		return []*document.Object{r.Picked}
	}
	regions := r.counted
	if regions == nil && r.Objects == nil {
		regions = (ndimage.Map{Grid: r.Grid(), Labels: r.Map}).Components()
	} else if regions == nil {
		regions = (ndimage.Map{Grid: r.Grid(), Labels: r.loose}).Components()
	}
	var byLabel [256][]ndimage.Run
	for _, region := range regions {
		switch {
		case region.Label == document.Background:
		case whole:
			byLabel[region.Label] = append(byLabel[region.Label], region.Runs...)
		default:
			found = append(found, &document.Object{Region: region})
		}
	}
	for id, runs := range byLabel {
		if runs != nil {
			found = append(found, r.objectOf(ndimage.RegionOf(uint8(id), runs)))
		}
	}
	return found
}

// objectOf keeps the picked object, with the points that it was imported with, if no pixel of it has changed.
func (r *Result) objectOf(region ndimage.Region) *document.Object {
	switch {
	case r.Picked == nil || r.Picked.Label != region.Label:
		return &document.Object{Region: region}
	case slices.Equal(r.Picked.Runs, region.Runs):
		return r.Picked
	}
	return r.Picked.Changed(region)
}

// IsObject reports whether a label belongs in a mask or cut-out: all but the
// background do, or only the first where no background takes part.
func IsObject(id uint8, ids []uint8) bool {
	if slices.Contains(ids, document.Background) {
		return id != document.Background
	}
	return len(ids) > 0 && id == ids[0]
}
