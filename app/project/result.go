package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/ndimage"
)

// resultMember holds the labels of a page whose result stands. Earlier releases
// wrote it for one page, with no entry in the manifest.
const resultMember = "result.png"

// A resultEntry describes a page's saved result. Its strings name members.
type resultEntry struct {
	CostModel     int    `json:"cost_model"` // 0 for any that is outdated
	Labels        string `json:"labels"`
	Solved        string `json:"solved,omitempty"`  // if it differs from those
	Counted       string `json:"counted,omitempty"` // if there are rules for counting
	Strokes       string `json:"strokes,omitempty"` // those that it came from, if more have been added
	MayBeFiltered bool   `json:"may_be_filtered,omitempty"`
	Unconverged   bool   `json:"unconverged,omitempty"`
}

// resultOf returns the entry and the members for a page's result, or nil if that has no bearing on it any more.
func resultOf(page document.State, folder string) (entry *resultEntry, members []member) {
	r := page.Result
	if !page.ResultStands() && !page.MendsResult() {
		return nil, nil
	}
	add := func(name string, fill func(io.Writer) error) string {
		members = append(members, member{folder + name, fill})
		return folder + name
	}
	addMap := func(name string, labels *document.LabelMap) string {
		return add(name, func(w io.Writer) error { return page.WriteIndexed(w, labels.Dense(), page.Scribbles.Size()) })
	}

	entry = &resultEntry{MayBeFiltered: r.MayBeFiltered, Unconverged: r.Unconverged}
	if !r.Outdated {
		entry.CostModel = document.CostModel
	}
	if !page.ResultStands() {
		entry.Labels = addMap("result/earlier.png", r.Solved)
		entry.Strokes = add("result/strokes.png", func(w io.Writer) error { return page.WriteScribbles(w, r.From.Strokes) })
		return entry, members
	}

	entry.Labels = addMap(resultMember, r.Labels)
	if !r.Solved.Equal(r.Labels) {
		entry.Solved = addMap("result/solved.png", r.Solved)
	}
	if r.Counted != nil && page.CountStands() {
		entries := []objectEntry{}
		for _, region := range r.Counted {
			entries = append(entries, entryOf(region))
		}
		entry.Counted = add("result/counted.json", func(w io.Writer) error { return json.NewEncoder(w).Encode(entries) })
	}
	return entry, members
}

// result reads the result of a page whose other parts have been read.
func (a *archive) result(page document.State, entry resultEntry) (_ *document.Result, err error) {
	r := &document.Result{
		Outdated: entry.CostModel != document.CostModel, MayBeFiltered: entry.MayBeFiltered, Unconverged: entry.Unconverged,
		From: page.Inputs(),
	}
	size := page.Scribbles.Size()
	r.Labels, err = a.labelMap(entry.Labels, size)
	r.Solved = r.Labels
	if err == nil && entry.Solved != "" {
		r.Solved, err = a.labelMap(entry.Solved, size)
	}
	if err == nil && entry.Strokes != "" {
		r.From.Strokes, err = a.scribbles(entry.Strokes, size)
	}
	if err == nil && entry.Counted != "" {
		_, r.Counted, err = a.objectEntries(entry.Counted, size)
	}
	if err != nil {
		return nil, err
	}
	return r, nil
}

// earlierResult reads one that has no entry, or returns nil if there is none. A window saved the
// solver's labels there, and the command line those that it exported, finished objects included.
func (a *archive) earlierResult(page document.State) (*document.Result, error) {
	if !a.has(resultMember) {
		return nil, nil
	}
	filters := page.Settings.Count != document.Counting{}
	r, err := a.result(page, resultEntry{Labels: resultMember, MayBeFiltered: filters})
	if err != nil || page.Objects == nil {
		return r, err
	}

	solved, width := r.Labels.Dense(), page.Source.Width
	for _, o := range page.Objects.List {
		ndimage.Paint(solved, width, o.Runs, document.Background)
	}
	for _, run := range page.Scribbles.Runs() {
		ndimage.Paint(solved, width, []ndimage.Run{run.Run()}, run.Label)
	}
	r.Solved = document.NewLabelMap(solved)
	return r, nil
}

func (a *archive) labelMap(name string, size image.Point) (*document.LabelMap, error) {
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	labels, err := imageio.DecodeScribbles(data, size.X, size.Y, nil, nil)
	if err == nil && slices.Contains(labels, 0) {
		err = errors.New("some of its pixels have no label")
	}
	if err != nil {
		return nil, fmt.Errorf("%s in the project: %w", name, err)
	}
	return document.NewLabelMap(labels), nil
}
