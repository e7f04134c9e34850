package prior

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"maps"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/internal/ndimage"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// The formats of what came from a mask.
const (
	Numbered = "numbered" // an object's entry is its number
	VOC      = "voc"      // a provenance's Set lists the classes, from the background on
)

// ObjectSuffixes are what Cellpose and others add to an image's name for that of its numbered objects.
var ObjectSuffixes = []string{"_cp_masks", "_masks", "_instances", "-instances"}

// leastEvenShare tells flat regions from shades and noise.
const leastEvenShare = 0.4

// evenShare is that of the pixels above 0 whose right neighbour has the same value.
func (s valueMap) evenShare() float64 {
	even, all := 1, 1
	for i, v := range s.values[1:] {
		if v > 0 {
			all++
		}
		if v > 0 && v == s.values[i] {
			even++
		}
	}
	return float64(even) / float64(all)
}

// runsByNumber lists the pixels of each number above 0, or returns nil unless all are whole and none is negative.
func (s valueMap) runsByNumber() map[int][]ndimage.Run {
	numbers := map[int][]ndimage.Run{}
	for y := range s.size.Y {
		row := s.values[y*s.size.X:][:s.size.X]
		for from, to := 0, 0; from < len(row); from = to {
			for to < len(row) && row[to] == row[from] {
				to++
			}
			number := int(row[from])
			if float32(number) != row[from] || number < 0 {
				return nil
			}
			if number > 0 {
				numbers[number] = append(numbers[number], ndimage.Run{Y: y, From: from, To: to})
			}
		}
	}
	return numbers
}

// areCompact reports whether nearly every number is one blob, as an object is. A class has many, and a shade runs along an edge.
func areCompact(numbers map[int][]ndimage.Run, grid ndimage.Grid) bool {
	const leastFill, leastShare = 0.15, 0.8
	compact := 0
	for _, runs := range numbers {
		area := ndimage.RegionOf(0, runs).Area
		pieces := 1
		if grid.Size[2] == 1 {
			pieces = len(ndimage.Join(runs, func(int, int) bool { return true }))
		}
		if pieces <= 2 && float64(area) >= leastFill*float64(grid.BoxOf(runs...).Cells()) {
			compact++
		}
	}
	return float64(compact) >= leastShare*float64(len(numbers))
}

// shades reports whether the values run into each other, down the columns as well as along the rows.
func (s valueMap) shades() bool {
	gentle, steps := 0, 0
	for i, v := range s.values {
		for _, j := range [2]int{i + 1, i + s.size.X} {
			if j < len(s.values) && s.values[j] != v && (j != i+1 || j%s.size.X > 0) {
				steps++
				if max(s.values[j]-v, v-s.values[j]) <= 2 {
					gentle++
				}
			}
		}
	}
	return 10*gentle >= 9*steps
}

// numberedInto reports false for a mask or probabilities.
func (m mask) numberedInto(state document.State, path string, meaning Meaning) (r Reading, isNumbered bool, err error) {
	const manyObjects = 16 // a single image seldom shows more classes, each in one piece
	numbers := m.values.runsByNumber()
	if numbers == nil && meaning != "" {
		return Reading{State: state}, true, fmt.Errorf("it is to be read as %s, but not all its values are whole numbers from 0 up", meaning)
	}
	grid := state.Grid()
	if m.values.size != state.Source.Size() {
		grid = ndimage.Flat(m.values.size.X, m.values.size.Y)
	}
	names, err := classNamesFor(path)
	if err != nil {
		return Reading{State: state}, true, err
	}

	stem, folder := safefile.Stem(filepath.Base(path)), filepath.Base(filepath.Dir(path))
	named := folder == "SegmentationObject" || slices.ContainsFunc(ObjectSuffixes, func(s string) bool { return strings.HasSuffix(stem, s) })
	highest := slices.Max(append(slices.Collect(maps.Keys(numbers)), 0))
	binary := len(numbers) == 1 && (highest == void || highest == math.MaxUint16)
	compact := numbers != nil && !binary && m.values.evenShare() >= leastEvenShare && areCompact(numbers, grid)
	labelled := numbers != nil && (m.classes != nil || names != nil && !binary || highest > 1 && m.values.isLabelMap())
	switch {
	case meaning != "":
	case names != nil && labelled && !named:
		meaning = Classes
	case compact && (named || m.deep && len(numbers) > 1 && highest == len(numbers) || len(numbers) > manyObjects && !m.values.shades()):
		meaning = Objects
	case labelled:
		meaning = Classes
	default:
		return r, false, nil
	}

	r = Reading{Meaning: meaning, Count: len(numbers), Ambiguous: compact && len(numbers) > 1 && names == nil && !named && m.classes == nil}
	if meaning == Objects {
		if folder == "SegmentationObject" {
			delete(numbers, void)
		}
		r.State = withObjects(state, numberedObjects(numbers, m.values.size, state))
		return r, true, nil
	}
	if highest > void {
		return Reading{State: state}, true, fmt.Errorf("it has a class %d, and they must be below %d", highest, void)
	}
	r.State, err = m.classesInto(state, path, numbers, names)
	return r, true, err
}

func withObjects(state document.State, objects []*document.Object) document.State {
	state.Objects, state.Picked, state.PickedAt = &document.Objects{List: objects}, nil, 0
	state.Provenance = &document.Provenance{Format: Numbered}
	return state
}

// fitted scales runs of a mask of some size to a state's image.
func fitted(runs []ndimage.Run, size image.Point, state document.State) []ndimage.Run {
	if size == state.Source.Size() {
		return runs
	}
	return ndimage.Scaled(runs, size, state.Source.Size())
}

func numberedObjects(numbers map[int][]ndimage.Run, size image.Point, state document.State) (objects []*document.Object) {
	for _, number := range slices.Sorted(maps.Keys(numbers)) {
		came := &document.Annotation{Format: Numbered, Entries: []json.RawMessage{[]byte(strconv.Itoa(number))}}
		region := ndimage.RegionOf(document.Foreground, fitted(numbers[number], size, state))
		objects = append(objects, &document.Object{Region: region, Came: came})
	}
	return objects
}

// classNamesFor reads the class_names.txt beside a mask or its folder, from the background's name on. Without one it returns nil.
func classNamesFor(path string) ([]string, error) {
	for _, folder := range []string{filepath.Dir(path), filepath.Join(filepath.Dir(path), "..")} {
		if list := filepath.Join(folder, "class_names.txt"); safefile.IsFile(list) {
			names, err := annotation.ReadClassNames(list)
			if len(names) > 1 && names[0] == annotation.VoidName {
				names = names[1:]
			}
			return names, err
		}
	}
	return nil, nil
}

// classesInto makes a prior of a label map. One of a VOC set is someone's finished work, and so becomes finished objects, pixel for pixel.
func (m mask) classesInto(state document.State, path string, numbers map[int][]ndimage.Run, names []string) (document.State, error) {
	finished := names != nil || filepath.Base(filepath.Dir(path)) == "SegmentationClass" || len(numbers) >= solver.MaxLabels
	zeroIsBackground := finished || m.classes != nil || m.values.zeroIsBackground()
	labels := m.values.labelMap(zeroIsBackground)
	if !zeroIsBackground {
		return withPrior(state, labels), nil
	}
	if numbers[int(document.Background)] != nil && numbers[displacedClass] != nil {
		return state, errors.New("it has both a class 2 and a class 254, which would share a label")
	}

	state.Legend = state.Including(labels.Labels()...)
	for number, runs := range numbers {
		label := state.Labels.Get(labels.Map.Pix[runs[0].Y*m.values.size.X+runs[0].From])
		label.Class = number
		if number < len(names) {
			label.Name = cmp.Or(names[number], label.Name)
		}
		if describe := m.classes[number]; describe != nil {
			describe(&label)
		}
		if number != void {
			state.Labels = state.Labels.With(label)
		}
	}
	if finished {
		objects, err := m.classObjects(state, path, labels.Map.Pix)
		if err != nil {
			return state, err
		}
		state = withObjects(state, objects)
	} else {
		state = withPrior(state, labels)
	}
	if names != nil || numbers[void] != nil {
		list, _ := json.Marshal(names) // texts always can be
		state.Provenance = &document.Provenance{Format: VOC, Set: list, Void: fitted(numbers[void], m.values.size, state)}
	}
	return state, nil
}

// classObjects takes the objects from the mask of the same name in SegmentationObject, if there is one.
// The rest is parted where it does not touch.
func (m mask) classObjects(state document.State, path string, labels []uint8) (objects []*document.Object, err error) {
	left, size := slices.Clone(labels), m.values.size
	beside := filepath.Join(filepath.Dir(path), "..", "SegmentationObject", filepath.Base(path))
	if safefile.IsFile(beside) && !state.Source.IsVolume() {
		parts, err := open(beside, state.Source.Size())
		if err != nil {
			return nil, err
		}
		numbers := parts.values.runsByNumber()
		delete(numbers, void)
		for _, number := range slices.Sorted(maps.Keys(numbers)) {
			first := numbers[number][0]
			if parts.values.size == size && isClass(labels[first.Y*size.X+first.From]) {
				o := numberedObjects(map[int][]ndimage.Run{number: numbers[number]}, size, state)[0]
				objects = append(objects, o.Relabelled(labels[first.Y*size.X+first.From]))
				ndimage.Paint(left, size.X, numbers[number], 0)
			}
		}
	}
	grid := state.Grid()
	if size != state.Source.Size() {
		grid = ndimage.Flat(size.X, size.Y)
	}
	for _, region := range (ndimage.Map{Grid: grid, Labels: left}).Components() {
		if isClass(region.Label) {
			region = ndimage.RegionOf(region.Label, fitted(region.Runs, size, state))
			objects = append(objects, &document.Object{Region: region, Came: &document.Annotation{Format: VOC}})
		}
	}
	return objects, nil
}

func isClass(label uint8) bool { return label != 0 && label != document.Background }
