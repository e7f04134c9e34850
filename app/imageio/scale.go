package imageio

import (
	"fmt"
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

// ParseSpacing is ParseScale for a volume, whose sizes stay millimetres if they are given in those or a larger unit.
func ParseSpacing(text string) (Scale, error) {
	s, err := ParseScale(text)
	unitName := strings.TrimLeftFunc(text[strings.LastIndexAny(text, "0123456789.")+1:], unicode.IsSpace)
	if tiff.Micrometres(unitName) >= micrometresPerMillimetre {
		s = s.In(Millimetre)
	}
	return s, err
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
