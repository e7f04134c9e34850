package project

import (
	"bytes"
	"testing"

	"scribblecut/app/segment"
	"scribblecut/internal/fixture"
)

func TestEverySampleOpensWithAllItsLabelsFound(t *testing.T) {
	for _, sample := range Samples() {
		p, err := sample.Open()
		fixture.Check(t, err)
		run, err := segment.Run(t.Context(), p.State, 0)
		fixture.Check(t, err)
		for _, label := range p.Labels {
			painted, found := bytes.Count(p.Scribbles.Dense(), []byte{label.ID}), bytes.Count(run.Labels(), []byte{label.ID})
			if painted == 0 || found < 2*painted || sample.Advice == "" {
				t.Errorf("%s: %s has %d pixels painted and %d found", sample.Title, label.Name, painted, found)
			}
		}
	}
}
