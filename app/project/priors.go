package project

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/png"
	"io"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/internal/limits"
)

// featurePrior is the entry in "needs" of a project with a prior or a recognition.
const featurePrior = "prior"

// extraEntries are what a page has beside its strokes and box. Strings name members.
type extraEntries struct {
	Trimap          bool             `json:"trimap,omitempty"`
	Outlined        *bool            `json:"outlined,omitempty"`
	Prior           *priorEntry      `json:"prior,omitempty"`
	Recognised      *recognisedEntry `json:"recognised,omitempty"`
	Objects         string           `json:"objects,omitempty"`
	BoxSlices       [2]int           `json:"box_slices,omitzero"`
	Classifier      bool             `json:"classifier,omitempty"`
	TrainingSamples string           `json:"lesson,omitempty"`
	Seams           []seam           `json:"seams,omitempty"`
	Training        string           `json:"training,omitempty"`
	Imported        string           `json:"imported,omitempty"`
	Result          *resultEntry     `json:"result,omitempty"`
}

// needs lists the features that the entries use.
func (e extraEntries) needs(settings document.Settings) (features []string) {
	if e.Prior != nil || e.Recognised != nil {
		features = append(features, featurePrior)
	}
	if e.Objects != "" {
		features = append(features, featureObjects)
	}
	if e.Classifier && settings.Similar > 0 || e.TrainingSamples != "" {
		features = append(features, featureClassifier)
	}
	if e.Training != "" {
		features = append(features, featureTraining)
	}
	if e.Imported != "" {
		features = append(features, featureImported)
	}
	if e.Seams != nil {
		features = append(features, featureCount)
	}
	return features
}

type priorEntry struct {
	Map           string           `json:"map,omitempty"`
	Probabilities map[uint8]string `json:"probabilities,omitempty"`
}

type recognisedEntry struct {
	Whole    string `json:"whole"`
	CloseUp  string `json:"close_up,omitempty"`
	Area     box    `json:"area,omitzero"`
	Accepted bool   `json:"accepted,omitempty"`
}

// extrasOf returns a page's entries, and their members below a folder of the archive.
func (p Project) extrasOf(marks document.Marks, folder string) (entries extraEntries, members []member) {
	p.Marks = marks
	entries.Result, members = resultOf(p.State, folder)
	add := func(name string, plane *document.Plane) string {
		if plane == nil {
			return ""
		}
		members = append(members, member{folder + name + ".png", func(w io.Writer) error {
			data, err := plane.PNG()
			_, failure := w.Write(data)
			return errors.Join(err, failure)
		}})
		return members[len(members)-1].name
	}

	entries.Trimap, entries.Classifier, entries.Seams = marks.Trimap, !marks.Histogram, seamsOf(marks)
	entries.BoxSlices = marks.BoxSlices
	if marks.Outlined || marks.Objects != nil {
		entries.Outlined = &marks.Outlined
	}
	if marks.TrainingSamples != nil {
		entries.TrainingSamples = folder + "lesson.json"
		members = append(members, member{entries.TrainingSamples, writeSamples(marks.TrainingSamples)})
	}
	if marks.Training != nil {
		entries.Training = folder + "training.png"
		members = append(members, p.strokes(entries.Training, marks.Training))
	}
	if marks.Prior != nil {
		entries.Prior = &priorEntry{Map: add("prior/map", marks.Prior.Map), Probabilities: map[uint8]string{}}
		for _, id := range marks.Prior.Labels() {
			if marks.Prior.Map == nil {
				entries.Prior.Probabilities[id] = add(fmt.Sprint("prior/", id), marks.Prior.Probabilities[id])
			}
		}
	}
	if marks.Objects != nil {
		entries.Objects = folder + "objects.json"
		members = append(members, member{entries.Objects, writeObjects(marks)})
	}
	if marks.Provenance != nil {
		entries.Imported = folder + "imported.json"
		members = append(members, member{entries.Imported, writeProvenance(marks.Provenance)})
	}
	r := marks.Recognised
	if r != nil {
		entries.Recognised = &recognisedEntry{
			add("recognised/whole", r.Whole), add("recognised/close-up", r.CloseUp), boxOf(r.Area), marks.Accepted,
		}
	}
	return entries, members
}

func (a *archive) addExtras(marks *document.Marks, entries extraEntries) (err error) {
	marks.Trimap, marks.Histogram, marks.Seams = entries.Trimap, !entries.Classifier, seamsFrom(entries.Seams)
	marks.BoxSlices = entries.BoxSlices
	marks.Outlined = entries.Objects != "" // earlier releases took any lone label beside finished objects as it was painted
	if entries.Outlined != nil {
		marks.Outlined = *entries.Outlined
	}
	if entries.Prior != nil {
		marks.Prior, err = a.prior(*entries.Prior)
	}
	if entries.Objects != "" && err == nil {
		err = a.addObjects(marks, entries.Objects)
	}
	if entries.Imported != "" && err == nil {
		marks.Provenance, err = a.provenance(entries.Imported, marks.Scribbles.Size())
	}
	if entries.Training != "" && err == nil {
		marks.Training, err = a.scribbles(entries.Training, marks.Scribbles.Size())
	}
	if entries.TrainingSamples != "" && err == nil {
		marks.TrainingSamples, err = a.samples(entries.TrainingSamples)
		marks.Accepted = marks.Blank() // or it would not have been saved
	}
	entry := entries.Recognised
	if entry == nil || err != nil {
		return err
	}

	r := &document.Recognition{Area: entry.Area.within(marks.Scribbles.Size())}
	r.Whole, err = a.plane(entry.Whole)
	if err == nil && !r.Area.Empty() {
		r.CloseUp, err = a.plane(entry.CloseUp)
	}
	marks.Recognised = r
	marks.Accepted = marks.Accepted || entry.Accepted
	return err
}

func (a *archive) prior(entry priorEntry) (*document.Prior, error) {
	if len(entry.Probabilities) == 0 {
		labels, err := a.plane(entry.Map)
		if err != nil {
			return nil, err
		}
		return document.NewMapPrior(labels), nil
	}

	planes := map[uint8]*document.Plane{}
	for id, name := range entry.Probabilities {
		plane, err := a.plane(name)
		if err != nil {
			return nil, err
		}
		planes[id] = plane
	}
	p := document.NewSoftPrior(planes)
	if slices.Contains(p.Labels(), 0) {
		return nil, errors.New("the prior in the project has a label 0, which means unmarked")
	}
	return p, nil
}

func (a *archive) plane(name string) (*document.Plane, error) {
	data, err := a.read(name)
	if err != nil {
		return nil, err
	}
	config, _ := png.DecodeConfig(bytes.NewReader(data)) // decoding tells of damage
	if err := limits.CheckImage(config.Width, config.Height); err != nil {
		return nil, fmt.Errorf("%s in the project: %w", name, err)
	}
	picture, _ := png.Decode(bytes.NewReader(data))
	grey, isGrey := picture.(*image.Gray)
	if !isGrey {
		return nil, fmt.Errorf("%q in the project is damaged: it is not a grey PNG of 8 bits", name)
	}
	plane := document.NewPlane(grey)
	plane.PNG = func() ([]byte, error) { return data, nil }
	return plane, nil
}
