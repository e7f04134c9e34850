package volume

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

	"github.com/suyashkumar/dicom/pkg/uid"

	"scribblecut/internal/safefile"
)

// A Series is DICOM slices that belong together.
type Series struct {
	Title  string
	slices []*slice
}

// FindSeries sorts DICOM files into series, in the order of their numbers. Lone pictures count only if there is nothing else.
func FindSeries(paths []string) (all []Series, err error) {
	bySeries := map[string][]*slice{}
	for _, path := range paths {
		p, err := readPicture(path, false)
		if errors.Is(err, errNoPicture) {
			continue
		}
		if err != nil {
			return nil, err
		}
		for _, s := range p.slices {
			bySeries[s.series] = append(bySeries[s.series], s)
		}
	}
	for _, key := range slices.Sorted(maps.Keys(bySeries)) {
		own := bySeries[key]
		all = append(all, Series{fmt.Sprintf("%s, %d×%d×%d", own[0].title, own[0].size[0], own[0].size[1], len(own)), own})
	}
	stacks := slices.DeleteFunc(slices.Clone(all), func(s Series) bool { return len(s.slices) == 1 })
	if len(stacks) > 0 {
		return stacks, nil
	}
	return all, nil
}

// Open orders the slices by their positions, and checks that none is missing.
func (s Series) Open() (Stream, error) {
	for _, one := range s.slices {
		if one.unreadable != nil {
			return Stream{}, safefile.Named(one.path, one.unreadable)
		}
	}
	first := s.slices[0]
	h := Header{Size: [3]int{first.size[0], first.size[1], len(s.slices)}, Channels: first.samples, Window: s.slices[len(s.slices)/2].window}
	if first.spacing != nil {
		h.Geometry = Geometry{Spacing: [3]float64{first.spacing[1], first.spacing[0]}, Micrometres: millimetre}
	}
	if first.position != nil {
		a, err := s.affine()
		if err != nil {
			return Stream{}, err
		}
		h.Geometry = placed(a.turned(), millimetre)
		h.UnitAssumed = first.spacing == nil
	}
	packed := first.compressed() || first.syntax == uid.DeflatedExplicitVRLittleEndian
	files := int64(len(s.slices)+len(first.slices)-1) / int64(len(first.slices))
	return Stream{h, s.each}, safefile.Named(first.path, h.check(first.number.size, first.bytes*files, packed))
}

// Has reports whether a file is one slice among several of the series.
func (s Series) Has(path string) bool {
	isIt := func(one *slice) bool { return safefile.Same(one.path, path) }
	return slices.ContainsFunc(s.slices, func(one *slice) bool { return len(one.slices) == 1 && len(s.slices) > 1 && isIt(one) })
}

// affine sorts the slices, and returns their place in DICOM's world.
func (s Series) affine() (a Affine, err error) {
	across, down := [3]float64(s.slices[0].orientation), [3]float64(s.slices[0].orientation[3:])
	normal := Cross(across, down)
	height := func(one *slice) float64 { return Dot([3]float64(one.position), normal) }
	slices.SortStableFunc(s.slices, func(a, b *slice) int { return cmp.Compare(height(a), height(b)) })
	if err := s.checkGaps(height); err != nil {
		return a, err
	}

	first, last := s.slices[0], s.slices[len(s.slices)-1]
	spacing := append(slices.Clone(first.spacing), 1, 1)
	for k := range a {
		a[k] = [4]float64{across[k] * spacing[1], down[k] * spacing[0], normal[k] * cmp.Or(first.thickness, 1), first.position[k]}
		if len(s.slices) > 1 {
			a[k][2] = (last.position[k] - first.position[k]) / float64(len(s.slices)-1)
		}
	}
	return a, nil
}

func (s Series) checkGaps(height func(*slice) float64) error {
	const slack = 0.1
	var gaps []float64
	for k, next := range s.slices[1:] {
		gaps = append(gaps, height(next)-height(s.slices[k]))
	}
	sorted := slices.Sorted(slices.Values(gaps))
	for k, gap := range gaps {
		usual := sorted[(len(gaps)-1)/2]
		where := fmt.Sprintf("%s: between %s and %s", filepath.Dir(s.slices[k].path),
			filepath.Base(s.slices[k].path), filepath.Base(s.slices[k+1].path))
		switch {
		case gap <= slack*usual:
			return fmt.Errorf("%s there is no distance; keep the slices of one time only", where)
		case gap > (2-slack)*usual && usual > 0:
			return fmt.Errorf("%s a slice is missing: they are %.3g mm apart, and the others %.3g", where, gap, usual)
		case !(math.Abs(gap-usual) <= slack*usual) && usual > 0:
			return fmt.Errorf("%s there are %.3g mm, and between the others %.3g; the slices must be evenly spaced", where, gap, usual)
		}
	}
	return nil
}

func (s Series) each(visit func(channel, z int, slice []float32)) error {
	values := make([]float32, s.slices[0].size[0]*s.slices[0].size[1])
	var loaded *picture
	for z, one := range s.slices {
		var err error
		if loaded == nil || loaded.path != one.path {
			loaded, err = readPicture(one.path, true)
		}
		if err != nil {
			return err
		}
		if loaded.layout != one.layout || one.samples != s.slices[0].samples {
			return fmt.Errorf("%s: it differs from the other slices, or has changed while it was read", one.path)
		}
		stored, err := loaded.frame(one.frame)
		if err != nil {
			return safefile.Named(one.path, err)
		}
		for sample := range one.samples {
			one.values(values, stored[sample*one.width*one.height:])
			visit(sample, z, values)
		}
	}
	return nil
}
