package project

import (
	"encoding/json"
	"fmt"
	"image"
	"io"

	"scribblecut/app/document"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
)

// featureImported is the entry in "needs" of a project that keeps more of an imported file than its untouched objects.
const featureImported = "imported"

type provenanceFile struct {
	document.Provenance
	Void [][3]int `json:"void,omitempty"`
}

func writeProvenance(p *document.Provenance) func(io.Writer) error {
	return func(w io.Writer) error {
		return json.NewEncoder(w).Encode(provenanceFile{*p, entryOf(ndimage.Region{Runs: p.Void}).Runs})
	}
}

func (a *archive) provenance(name string, size image.Point) (*document.Provenance, error) {
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	var file provenanceFile
	if err := jsontext.Decode(data, &file); err != nil {
		return nil, fmt.Errorf("%s in the project: %w", name, err)
	}
	file.Provenance.Void, err = runsWithin(file.Void, size)
	if err != nil {
		return nil, fmt.Errorf("%s in the project: its void %w", name, err)
	}
	return &file.Provenance, nil
}
