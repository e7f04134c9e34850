package session

import (
	"scribblecut/app/count"
	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/parallel"
)

// A Census is the objects of a finished result, numbered from 1 as exports number them. It is never changed.
type Census struct {
	Objects  *document.Objects
	Measures []count.Measures // of each object
}

// TakesCensus reports whether a state's job is one of counting.
func TakesCensus(state document.State) bool {
	scientific := state.Source != nil && (len(state.Source.Bands) == 1 || state.Source.Composite)
	return state.Picked == nil && (state.Counts() || state.Settings.Similar == 1 && scientific)
}

func newCensus(r *segment.Result) *Census {
	c := &Census{Objects: &document.Objects{List: r.Instances()}}
	c.Measures = make([]count.Measures, len(c.Objects.List))
	parallel.Each(len(c.Measures), 0, func(k int) {
		if c.Objects.List[k].Area > 0 {
			c.Measures[k] = count.Measure(r.State, c.Objects.List[k].Region)
		}
	})
	return c
}
