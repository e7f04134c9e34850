package segment

import (
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
)

// obstacles lists the finished objects that the one in hand must stay out of. It
// may overlap one that it was picked from under or over, or is mostly painted on.
func obstacles(state document.State) []*document.Object {
	var runs []shapes.Run
	for _, run := range state.Scribbles.Runs() {
		if run.Label != document.Background {
			runs = append(runs, shapes.Run{Y: run.Y, From: run.From, To: run.To})
		}
	}
	painted := shapes.RegionOf(0, runs)
	return slices.DeleteFunc(slices.Clone(state.Objects.All()), func(o *document.Object) bool {
		return 2*o.Overlap(painted) > painted.Area || state.Picked != nil && o.Overlap(state.Picked.Region) > 0
	})
}

// pinObjects gives the obstacles to the background, without teaching that it
// looks like them. A stroke can still take pixels from one.
func (s *Stage) pinObjects() {
	const price = 7 // times α: more than a pixel can save in boundary
	job, p := s.Job, s.Problem
	size, grid := job.Source.Size(), image.Pt(p.Width, p.Height)
	if job.marks.Background < 0 || job.Objects == nil {
		return
	}
	for _, o := range obstacles(job.State) {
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

// clearObstacles makes sure of what the pins say, which a solve that stopped early has not reached.
func clearObstacles(state document.State, labels []uint8) {
	if state.Objects == nil {
		return
	}
	for _, o := range obstacles(state) {
		shapes.Paint(labels, state.Source.Width, o.Runs, document.Background)
	}
	paintStrokes(labels, state.Scribbles, isObjectLabel)
}

func paintStrokes(labels []uint8, strokes *document.Scribbles, wanted func(label uint8) bool) {
	for _, run := range strokes.Runs() {
		if wanted(run.Label) {
			shapes.Paint(labels, strokes.Size().X, []shapes.Run{{Y: run.Y, From: run.From, To: run.To}}, run.Label)
		}
	}
}
