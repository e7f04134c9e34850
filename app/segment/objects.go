package segment

import (
	"errors"
	"image"
	"slices"

	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/solver"
)

// pinObjects gives the finished objects to the background, without teaching
// that it looks like them. A stroke can still take pixels from one.
func (s *Stage) pinObjects() {
	const price = 7 // times α: more than a pixel can save in boundary
	job, p := s.Job, s.Problem
	size, grid := job.Source.Size(), image.Pt(p.Width, p.Height)
	if job.marks.Background < 0 {
		return
	}
	for _, o := range job.Objects.All() {
		for _, run := range shapes.Scaled(o.Runs, size, grid) {
			for x := run.From; x < run.To; x++ {
				if isObjectLabel(job.Scribbles.At((2*x+1)*size.X/(2*grid.X), (2*run.Y+1)*size.Y/(2*grid.Y))) {
					continue
				}
				for l := range p.Labels {
					p.Costs[(l*grid.Y+run.Y)*grid.X+x] = float32(price * job.Params.Alpha)
				}
				p.Costs[(job.marks.Background*grid.Y+run.Y)*grid.X+x] = 0
			}
		}
	}
}

func isObjectLabel(id uint8) bool { return id != 0 && id != document.Background }

// IsUnsolved reports whether an error from preparing a state only means that Unsolved gives its result.
func IsUnsolved(state document.State, err error) bool {
	_, tooFew := errors.AsType[*TooFewLabels](err)
	return tooFew && state.Objects != nil
}

// Unsolved is the result where there is nothing to tell apart: the finished objects, and whatever is painted.
func Unsolved(state document.State, withField bool) *Result {
	r := &Result{State: state, Map: state.Scribbles.Dense(), Report: solver.Report{Status: solver.Converged}}
	for i, id := range r.Map {
		if id == 0 {
			r.Map[i] = document.Background
		}
	}
	r.IDs = state.Scribbles.Used()
	r.addObjects(withField)
	return r
}

// addObjects lays the finished objects over the solver's labels.
func (r *Result) addObjects(withField bool) {
	width, solved := r.Source.Width, r.IDs
	if r.Untouched() { // exactly as it was, which the solver only nearly gives
		r.Map = slices.Repeat([]uint8{document.Background}, len(r.Map))
		shapes.Paint(r.Map, width, r.Picked.Runs, r.Picked.Label)
	}
	r.loose = slices.Clone(r.Map)
	r.IDs = append(slices.Clone(r.IDs), document.Background)
	for _, o := range r.Objects.All() {
		shapes.Paint(r.Map, width, o.Runs, o.Label)
		shapes.Paint(r.loose, width, o.Runs, document.Background)
		r.IDs = append(r.IDs, o.Label)
	}
	for _, run := range r.Scribbles.Runs() {
		for _, labels := range [][]uint8{r.Map, r.loose} {
			if isObjectLabel(run.Label) {
				shapes.Paint(labels, width, []shapes.Run{{Y: run.Y, From: run.From, To: run.To}}, run.Label)
			}
		}
	}
	r.IDs = slices.Compact(slices.Sorted(slices.Values(r.IDs)))
	if withField {
		r.widenField(solved)
	}
}

// widenField gives the field a plane for every label, and makes it certain where the solver did not decide.
func (r *Result) widenField(solved []uint8) {
	pixels := len(r.Map)
	field := make([]float32, len(r.IDs)*pixels)
	for k, id := range r.IDs {
		from := slices.Index(solved, id)
		for i, found := range r.Map {
			switch {
			case r.Field != nil && found == r.loose[i] && from >= 0:
				field[k*pixels+i] = r.Field[from*pixels+i]
			case found == id:
				field[k*pixels+i] = 1
			}
		}
	}
	r.Field = field
}

// solved is Map without the finished objects.
func (r *Result) solved() []uint8 {
	if r.loose == nil {
		return r.Map
	}
	return r.loose
}

// count finds the objects by the state's rules, and makes the labels agree with them.
func (r *Result) count(threads int) {
	labels := slices.Clone(r.solved())
	r.counted = count.Objects(r.State, labels, threads)
	for i, before := range r.solved() {
		if labels[i] != before && r.Map[i] == before {
			r.Map[i] = labels[i]
		}
	}
	if r.loose != nil {
		r.loose = labels
	}
}

// Instances lists every object: the finished ones, and then the one that is
// picked, or else each connected region that is not background.
func (r *Result) Instances() []*document.Object {
	return slices.Concat(r.Objects.All(), r.Unfinished(r.Picked != nil))
}

// Unfinished returns what the solver has found beside the finished objects, as one object for each label if whole.
func (r *Result) Unfinished(whole bool) (found []*document.Object) {
	if r.Untouched() {
		return []*document.Object{r.Picked}
	}
	regions := r.counted
	if regions == nil {
		regions = count.Regions(r.Grid(), r.solved())
	}
	var byLabel [256][]shapes.Run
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
			found = append(found, &document.Object{Region: shapes.RegionOf(uint8(id), runs)})
		}
	}
	return found
}
