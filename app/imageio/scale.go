package imageio

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode"

	"scribblecut/app/internal/tiff"
)

// The units that measurements are given in.
const (
	Micrometre = "µm"
	Millimetre = "mm"
	Pixel      = "px"
)

const micrometresPerMillimetre = 1000

// A Scale is the real size of a pixel. The zero value is unknown.
type Scale struct {
	Size [3]float64 `json:"size"` // width, height and depth
	Unit string     `json:"unit"`
}

// Valid reports whether the sizes are usable, and the unit one of the three.
func (s Scale) Valid() bool {
	const smallest, largest = 1e-9, 1e9
	known := s.Unit == Micrometre || s.Unit == Millimetre || s.Unit == Pixel
	return known && min(s.Size[0], s.Size[1], s.Size[2]) >= smallest && max(s.Size[0], s.Size[1], s.Size[2]) <= largest
}

// scaleOf takes a depth that is unknown to be the width, and returns the zero value if that is unknown too.
func scaleOf(size [3]float64, unit string) Scale {
	for k, v := range size {
		if !(v > 0) || math.IsInf(v, 0) {
			size[k] = size[0]
		}
	}
	s := Scale{size, unit}
	if !s.Valid() {
		return Scale{}
	}
	return s
}

// Real reports whether the unit is a length.
func (s Scale) Real() bool { return s.Unit == Micrometre || s.Unit == Millimetre }

// In converts a real scale to another unit of length.
func (s Scale) In(unit string) Scale {
	if !s.Real() || s.Unit == unit {
		return s
	}
	for k := range s.Size {
		if unit == Micrometre {
			s.Size[k] *= micrometresPerMillimetre
		} else {
			s.Size[k] /= micrometresPerMillimetre
		}
	}
	s.Unit = unit
	return s
}

// ParseScale reads one to three sizes and a unit, such as "0.5um" or "0.5,0.5,2 µm", as micrometres. Without a unit they are in Pixel.
func ParseScale(text string) (Scale, error) {
	numbers := strings.TrimRightFunc(text, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsSpace(r) })
	unit := strings.TrimSpace(text[len(numbers):])
	s, length := Scale{Unit: Micrometre}, tiff.Micrometres(unit)
	if unit == "" || unit == Pixel {
		s.Unit, length = Pixel, 1
	}

	words := strings.Split(strings.NewReplacer("x", ",", "×", ",").Replace(numbers), ",")
	for k := range s.Size {
		size, _ := strconv.ParseFloat(strings.TrimSpace(words[min(k, len(words)-1)]), 64) // 0 is not valid
		s.Size[k] = size * length
	}
	if len(words) > len(s.Size) || !s.Valid() {
		return Scale{}, fmt.Errorf("%q is not a size above 0 with a unit, such as 0.5um, 250nm or 0.5,0.5,2um", text)
	}
	return s, nil
}

// String is what ParseScale reads, or empty for the zero value.
func (s Scale) String() string {
	switch {
	case s == Scale{}:
		return ""
	case s.Size[0] == s.Size[1] && s.Size[1] == s.Size[2]:
		return fmt.Sprintf("%.6g %s", s.Size[0], s.Unit)
	}
	return fmt.Sprintf("%.6g × %.6g × %.6g %s", s.Size[0], s.Size[1], s.Size[2], s.Unit)
}
