package annotation

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"scribblecut/app/document"
)

// Admit adds the set's classes to a legend, and returns each one's label. A class
// takes the label of its name, if there is one. If firstIsFree, nothing has label 1 yet.
func (s *Set) Admit(legend document.Legend, firstIsFree bool) (document.Legend, []uint8, error) {
	return s.admit(legend, firstIsFree, nil)
}

// AdmitFor is Admit for one image. Of more classes than a document can hold, it takes those that the image has.
func (s *Set) AdmitFor(m Image, legend document.Legend, firstIsFree bool) (document.Legend, []uint8, error) {
	return s.admit(legend, firstIsFree, s.classesOf.find(m))
}

func (s *Set) admit(legend document.Legend, firstIsFree bool, only *[]int) (document.Legend, []uint8, error) {
	labels := make([]uint8, len(s.classes))
	for k, c := range s.classes {
		for _, label := range slices.Concat(legend.Labels, legend.Deleted) {
			if strings.TrimSpace(label.Name) == c.name && label.ID != document.Background && labels[k] == 0 && !slices.Contains(labels, label.ID) {
				labels[k] = label.ID
			}
		}
	}
	first := legend.Labels.Get(document.Foreground)
	firstIsFree = firstIsFree && first.Name == document.DefaultLabel(first.ID).Name && !slices.Contains(labels, first.ID)

	for k, c := range s.classes {
		isNew := labels[k] == 0
		switch {
		case only != nil && !slices.Contains(*only, k):
			continue
		case !isNew:
		case firstIsFree:
			labels[k] = document.Foreground
			firstIsFree = false
		default:
			labels[k] = s.freeNumber(legend, c)
		}
		if labels[k] == 0 {
			return legend, nil, fmt.Errorf("%s: with its %d classes there would be more than %d labels", s.Path, len(s.classes), math.MaxUint8)
		}

		legend = legend.Including(labels[k])
		label := legend.Labels.Get(labels[k])
		label.Name = c.name
		if c.category != nil && (isNew || label.Category == "") {
			label = label.WithCategory(*c.category)
		}
		legend.Labels = legend.Labels.With(label)
	}
	return legend, labels, nil
}

// freeNumber keeps a COCO file's own numbers if they leave label 2 to the background, as ours do. It returns 0 if none is free.
func (s *Set) freeNumber(legend document.Legend, c class) uint8 {
	free := func(id int) bool { return !legend.Labels.Has(uint8(id)) && !legend.Deleted.Has(uint8(id)) }
	unfit := func(c class) bool {
		return c.category == nil || *c.category < 1 || *c.category > math.MaxUint8 || *c.category == int(document.Background)
	}
	if !slices.ContainsFunc(s.classes, unfit) && *s.classes[0].category == 1 && free(*c.category) {
		return uint8(*c.category)
	}
	for id := 1; id <= math.MaxUint8; id++ {
		if free(id) {
			return uint8(id)
		}
	}
	return 0
}
