package document

import (
	"encoding/json"
	"image"

	"scribblecut/internal/ndimage"
)

// A Provenance is what another tool's file said of a page beside its objects, kept so that an export can say it again. It never changes.
type Provenance struct {
	Format string `json:"format"`
	Split  string `json:"split,omitempty"` // train, val or test

	Image json.RawMessage `json:"image,omitempty"` // the fields of this image
	Set   json.RawMessage `json:"set,omitempty"`   // those of the whole data set

	// Others are the entries that are no objects, by their places among all entries.
	Others map[int]json.RawMessage `json:"others,omitempty"`

	Void []ndimage.Run `json:"-"` // the pixels that are not to be trained on
}

// In returns the provenance if it is of a format, and otherwise an empty one. It may be nil.
func (p *Provenance) In(format string) Provenance {
	if p == nil || p.Format != format {
		return Provenance{}
	}
	return *p
}

// Any returns the provenance, or for nil an empty one.
func (p *Provenance) Any() Provenance {
	if p == nil {
		return Provenance{}
	}
	return *p
}

func (p *Provenance) scaled(from, to image.Point) *Provenance {
	if p == nil {
		return nil
	}
	moved := *p
	moved.Void, moved.Others = ndimage.Scaled(p.Void, from, to), nil
	return &moved
}
