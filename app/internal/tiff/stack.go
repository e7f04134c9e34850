package tiff

import (
	"cmp"
	"fmt"
	"image/color"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// A Stack is what ImageJ's or OME's metadata say of a file's pages.
type Stack struct {
	Places []Place // by slice, and then by time
	Slices int     // so many places in a row are the first volume

	Names       []string      // of the channels; any may be missing or empty
	Colours     []color.NRGBA // likewise
	Micrometres [3]float64    // a pixel's width, height and depth, or 0 where unknown
	Calibration []float64     // the coefficients, from the constant on, that give a stored value's meaning; or nil
	Doubt       string        // what the metadata say that is not applied
	FirstOnly   bool          // the other pages are smaller copies and labels, which that size is not of
	Described   bool          // the file has such metadata
}

// A Place is one slice at one time, with a page for each channel.
type Place struct {
	Pages []Page
	Title string // empty unless the metadata say where it is

	// In a file of several images, each has its own number of slices and pixel size. Otherwise these are zeros.
	Slices      int
	Micrometres [3]float64
}

// StackOf reads the metadata. Where there are none, or they do not fit the pages, each page is a place.
func StackOf(pages []Page) Stack {
	text, _ := pages[0].field(tagDescription)
	description := strings.TrimRight(string(text), "\x00")
	var s Stack
	switch {
	case strings.HasPrefix(description, "ImageJ="), strings.HasPrefix(description, "SCIFIO="):
		s = imageJStack(description, pages)
	case strings.HasPrefix(description, "Aperio"):
		if found := aperioScale.FindStringSubmatch(description); found != nil {
			size, _ := strconv.ParseFloat(strings.Replace(found[1], ",", ".", 1), 64) // 0 is unknown
			s.Micrometres, s.FirstOnly = [3]float64{size, size}, true
		}
	case strings.Contains(description, "OME"):
		s = omeStack(description, pages)
	}
	if s.Places == nil {
		s.Slices = len(pages)
		for k := range pages {
			s.Places = append(s.Places, Place{Pages: pages[k : k+1]})
		}
	}
	return s
}

var aperioScale = regexp.MustCompile(`MPP *= *([\d.,]+)`)

// ScaleOf is a pixel's size on a page.
func (s Stack) ScaleOf(page Page) [3]float64 {
	k := slices.IndexFunc(s.Places, func(place Place) bool { return slices.ContainsFunc(place.Pages, page.is) })
	switch {
	case k > 0 && s.FirstOnly:
		return [3]float64{}
	case k >= 0 && s.Places[k].Slices > 0:
		return s.Places[k].Micrometres
	}
	return s.Micrometres
}

func (p Page) is(other Page) bool {
	return p.shift == other.shift && len(p.entries) > 0 && len(other.entries) > 0 && &p.entries[0] == &other.entries[0]
}

// Volumes groups the places. Where nothing has slices, all its times or images make one volume, whose depth means nothing.
// With allLikeFirst, each has as many slices as the first, as earlier releases took it.
func (s Stack) Volumes(allLikeFirst bool) (volumes [][]Place) {
	hasSlices := func(place Place) bool { return place.Slices > 1 }
	if s.Slices < 2 && (allLikeFirst || !slices.ContainsFunc(s.Places, hasSlices)) {
		return [][]Place{s.Places}
	}
	for left := s.Places; len(left) > 0; {
		depth := s.Slices
		if !allLikeFirst {
			depth = cmp.Or(left[0].Slices, depth)
		}
		if depth > len(left) {
			break
		}
		volumes, left = append(volumes, left[:depth]), left[depth:]
	}
	return volumes
}

// axes are how many channels, slices and times there are.
type axes struct{ c, z, t int }

// within reports whether there are that many pages.
func (a axes) within(pages int) bool {
	return min(a.c, a.z, a.t) >= 1 && float64(a.c)*float64(a.z)*float64(a.t) <= float64(pages)
}

func (a axes) places(page func(at axes) Page) (places []Place) {
	for t := range a.t {
		for z := range a.z {
			var place Place
			for c := range a.c {
				place.Pages = append(place.Pages, page(axes{c, z, t}))
			}
			var title []string
			if a.z > 1 {
				title = append(title, fmt.Sprintf("z %d of %d", z+1, a.z))
			}
			if a.t > 1 {
				title = append(title, fmt.Sprintf("time %d of %d", t+1, a.t))
			}
			place.Title = strings.Join(title, ", ")
			places = append(places, place)
		}
	}
	return places
}

// Micrometres returns the length of a unit, or 0 if it is not one that pixels are measured in. Inches are a printer's.
func Micrometres(unit string) float64 {
	unit = strings.NewReplacer(`\u00b5`, "u", "µ", "u", "μ", "u", "\xb5", "u").Replace(strings.ReplaceAll(unit, `\u00B5`, "u"))
	switch strings.ToLower(strings.TrimSpace(unit)) {
	case "pm":
		return 1e-6
	case "å", "Å", `\u00c5`, "angstrom":
		return 1e-4
	case "nm", "nanometer", "nanometre":
		return 1e-3
	case "um", "micron", "microns", "micrometer", "micrometre", "micrometers", "micrometres":
		return 1
	case "mm", "millimeter", "millimetre":
		return 1e3
	case "cm", "centimeter", "centimetre":
		return 1e4
	case "m", "meter", "metre":
		return 1e6
	}
	return 0
}
