package volume

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"path/filepath"
	"slices"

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
		s, err := readSlice(path, false)
		if errors.Is(err, errNoPicture) {
			continue
		}
		if err != nil {
			return nil, err
		}
		bySeries[s.series] = append(bySeries[s.series], s)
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
	across, down := [3]float64(s.slices[0].orientation), [3]float64(s.slices[0].orientation[3:])
	normal := Cross(across, down)
	height := func(one *slice) float64 { return Dot([3]float64(one.position), normal) }
	slices.SortStableFunc(s.slices, func(a, b *slice) int { return cmp.Compare(height(a), height(b)) })
	if err := s.checkGaps(height); err != nil {
		return Stream{}, err
	}

	first, last := s.slices[0], s.slices[len(s.slices)-1]
	var a Affine
	for k := range a {
		a[k] = [4]float64{across[k] * first.spacing[1], down[k] * first.spacing[0], normal[k] * first.thickness, first.position[k]}
		if len(s.slices) > 1 {
			a[k][2] = (last.position[k] - first.position[k]) / float64(len(s.slices)-1)
		}
	}
	h := Header{[3]int{first.size[0], first.size[1], len(s.slices)}, 1, placed(a.turned(), millimetre)}
	return Stream{h, s.each}, safefile.Named(first.path, h.check(first.number.size, first.bytes*int64(len(s.slices)), first.deflated))
}

func (s Series) checkGaps(height func(*slice) float64) error {
	const slack = 0.1
	var gaps []float64
	for k, next := range s.slices[1:] {
		gaps = append(gaps, height(next)-height(s.slices[k]))
	}
	for k, gap := range gaps {
		usual := slices.Sorted(slices.Values(gaps))[(len(gaps)-1)/2]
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
	for z, listed := range s.slices {
		one, err := readSlice(listed.path, true)
		if err == nil {
			err = cmp.Or(safefile.Named(one.path, one.unreadable), one.values(values))
		}
		if err != nil {
			return err
		}
		visit(0, z, values)
	}
	return nil
}
