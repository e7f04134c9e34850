package project

import (
	"encoding/json"
	"fmt"
	"image"
	"io"
	"slices"

	"scribblecut/app/document"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/ndimage"
)

// featureObjects is the entry in "needs" of a project with objects.
const featureObjects = "objects"

type objectEntry struct {
	Label  uint8                `json:"label"`
	Runs   [][3]int             `json:"runs"` // a row, its first column, and the one after its last
	Picked bool                 `json:"picked,omitempty"`
	Came   *document.Annotation `json:"imported,omitempty"`
}

func entryOf(region ndimage.Region) objectEntry {
	entry := objectEntry{Label: region.Label}
	for _, run := range region.Runs {
		entry.Runs = append(entry.Runs, [3]int{run.Y, run.From, run.To})
	}
	return entry
}

func writeObjects(marks document.Marks) func(io.Writer) error {
	return func(w io.Writer) error {
		entries := []objectEntry{}
		for _, o := range marks.AllObjects() {
			entry := entryOf(o.Region)
			entry.Picked, entry.Came = o == marks.Picked, o.Came
			entries = append(entries, entry)
		}
		return json.NewEncoder(w).Encode(entries)
	}
}

func (a *archive) addObjects(marks *document.Marks, name string) error {
	entries, regions, err := a.objectEntries(name, marks.Scribbles.Size())
	if err != nil {
		return err
	}
	marks.Objects = new(document.Objects)
	for k, entry := range entries {
		marks.Objects.List = append(marks.Objects.List, &document.Object{Region: regions[k], Came: entry.Came})
	}
	picked := slices.IndexFunc(entries, func(entry objectEntry) bool { return entry.Picked })
	if picked >= 0 {
		*marks = marks.Picking(marks.Objects.List[picked])
	}
	return nil
}

// objectEntries reads a list of objects, and each one's pixels.
func (a *archive) objectEntries(name string, size image.Point) (entries []objectEntry, regions []ndimage.Region, err error) {
	data, err := a.read(name)
	if err != nil {
		return nil, nil, err
	}
	if err := jsontext.Decode(data, &entries); err != nil {
		return nil, nil, fmt.Errorf("%s in the project: %w", name, err)
	}

	regions = make([]ndimage.Region, len(entries))
	for n, entry := range entries {
		runs, err := runsWithin(entry.Runs, size)
		if err != nil {
			return nil, nil, fmt.Errorf("%s in the project: object %d %w", name, n+1, err)
		}
		if entry.Label == 0 || entry.Label == document.Background {
			return nil, nil, fmt.Errorf("%s in the project: object %d has the label %d, which no object can", name, n+1, entry.Label)
		}
		regions[n] = ndimage.RegionOf(entry.Label, runs)
	}
	return entries, regions, nil
}

func runsWithin(stored [][3]int, size image.Point) (runs []ndimage.Run, err error) {
	for _, r := range stored {
		if r[1] >= r[2] || r[0] < 0 || !image.Rect(r[1], r[0], r[2], r[0]+1).In(image.Rectangle{Max: size}) {
			return nil, fmt.Errorf("has a run %v that is outside the image", r)
		}
		runs = append(runs, ndimage.Run{Y: r[0], From: r[1], To: r[2]})
	}
	return runs, nil
}
