package session

import (
	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
)

// Measurements are the objects of a finished result, numbered from 1 as exports number them. It is never changed.
type Measurements struct {
	Objects  *document.Objects
	Measures []count.Measures // of each object
}

// Measures reports whether a state's job is one of counting.
func Measures(state document.State) bool {
	scientific := state.Source != nil && (len(state.Source.Bands) == 1 || state.Source.Composite)
	return state.Picked == nil && (state.Counts() || state.Settings.Similar == 1 && scientific)
}

func newMeasurements(r *segment.Result) *Measurements {
	c := &Measurements{Objects: &document.Objects{List: r.Instances()}}
	c.Measures = make([]count.Measures, len(c.Objects.List))
	parallel.Each(len(c.Measures), 0, func(k int) {
		if c.Objects.List[k].Area > 0 {
			c.Measures[k] = segment.Measure(r.State, c.Objects.List[k].Region)
		}
	})
	return c
}
