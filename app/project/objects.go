package project

import (
	"encoding/json"
	"fmt"
	"image"
	"io"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/shapes"
	"scribblecut/internal/jsontext"
)

// featureObjects is the entry in "needs" of a project with objects.
const featureObjects = "objects"

type objectEntry struct {
	Label  uint8                `json:"label"`
	Runs   [][3]int             `json:"runs"` // a row, its first column, and the one after its last
	Picked bool                 `json:"picked,omitempty"`
	Came   *document.Annotation `json:"imported,omitempty"`
}

func writeObjects(marks document.Marks) func(io.Writer) error {
	return func(w io.Writer) error {
		entries := []objectEntry{}
		for _, o := range slices.Concat(marks.Objects.All(), []*document.Object{marks.Picked}) {
			if o == nil {
				continue
			}
			entry := objectEntry{Label: o.Label, Picked: o == marks.Picked, Came: o.Came}
			for _, run := range o.Runs {
				entry.Runs = append(entry.Runs, [3]int{run.Y, run.From, run.To})
			}
			entries = append(entries, entry)
		}
		return json.NewEncoder(w).Encode(entries)
	}
}

func (a *archive) addObjects(marks *document.Marks, name string) error {
	data, err := a.read(name)
	if err != nil {
		return err
	}
	var entries []objectEntry
	if err := jsontext.Decode(data, &entries); err != nil {
		return fmt.Errorf("%s in the project: %w", name, err)
	}

	marks.Objects = new(document.Objects)
	for n, entry := range entries {
		var runs []shapes.Run
		for _, r := range entry.Runs {
			if r[1] >= r[2] || r[0] < 0 || !image.Rect(r[1], r[0], r[2], r[0]+1).In(image.Rectangle{Max: marks.Scribbles.Size()}) {
				return fmt.Errorf("%s in the project: object %d has a run %v that is outside the image", name, n+1, r)
			}
			runs = append(runs, shapes.Run{Y: r[0], From: r[1], To: r[2]})
		}
		if entry.Label == 0 || entry.Label == document.Background {
			return fmt.Errorf("%s in the project: object %d has the label %d, which no object can", name, n+1, entry.Label)
		}
		o := &document.Object{Region: shapes.RegionOf(entry.Label, runs), Came: entry.Came}
		if entry.Picked && marks.Picked == nil {
			marks.Picked = o
		} else {
			marks.Objects.List = append(marks.Objects.List, o)
		}
	}
	return nil
}
