package document

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/solver"
)

// Settings are the parameters that, with the image and its marks, decide the result.
type Settings struct {
	Method  solver.Method `json:"method"`
	Alpha   float64       `json:"alpha"`
	C       float64       `json:"c"`   // 0 is automatic
	Tau     float64       `json:"tau"` // 0 is automatic
	Rho     float64       `json:"rho"`
	R       float64       `json:"r"`
	Ramp    int           `json:"ramp"`
	Tol     float64       `json:"tol"` // 0 runs MaxIter iterations
	MaxIter int           `json:"max_iter"`
	Plain   bool          `json:"plain"`

	Threshold float64 `json:"threshold"`
	Similar   float64 `json:"similar"` // 0 is this object, 1 everything like it
	Edges     float64 `json:"edges"`   // how much the boundary prefers edges, 0 to 1

	Phases int          `json:"phases"`          // classes found without strokes; 0 is off
	Means  [][3]float32 `json:"means,omitempty"` // their colours in [0, 1]; empty finds them by k-means

	Channels  []int         `json:"channels,omitempty"`  // those that segment, counted from 1; empty is all
	PixelSize imageio.Scale `json:"pixel_size,omitzero"` // in place of the file's
	Count     Counting      `json:"count,omitzero"`

	Cutout Finish `json:"cutout,omitzero"`
}

// DefaultSettings returns the settings of a new document.
func DefaultSettings() Settings {
	return Settings{Alpha: 0.5, Rho: 1.9, R: 1.618, Tol: 1e-3, MaxIter: 100_000, Threshold: 0.5, Edges: 0.5}
}

// Equal reports whether two settings are alike in every respect.
func (s Settings) Equal(other Settings) bool { return reflect.DeepEqual(s, other) }

// SameCosts reports whether two settings give the same costs for the same marks.
func (s Settings) SameCosts(other Settings) bool {
	return s.Similar == other.Similar && s.Edges == other.Edges && s.Phases == other.Phases &&
		slices.Equal(s.Means, other.Means) && slices.Equal(s.Channels, other.Channels)
}

// Changed applies the differences between two settings to a third, s, one setting at a time.
func (s Settings) Changed(from, to Settings) Settings {
	merged, before, after := reflect.ValueOf(&s).Elem(), reflect.ValueOf(from), reflect.ValueOf(to)
	for k := range merged.NumField() {
		if !reflect.DeepEqual(before.Field(k).Interface(), after.Field(k).Interface()) {
			merged.Field(k).Set(after.Field(k))
		}
	}
	if s.Validate() != nil { // such as means for another number of phases
		return to
	}
	return s
}

// Params returns the solver's part of the settings.
func (s Settings) Params() solver.Params {
	p := solver.Params{
		Method: s.Method, Alpha: s.Alpha, C: s.C, Tau: s.Tau, Rho: s.Rho, R: s.R,
		Ramp: s.Ramp, Tol: s.Tol, MaxIter: s.MaxIter, Plain: s.Plain,
	}
	if s.Tol == 0 {
		p.Tol = solver.NoTol
	}
	return p
}

// Validate reports the first setting that is out of range, with the range.
func (s Settings) Validate() error {
	phasesFit := s.Phases == 0 || s.Phases >= 2 && s.Phases <= solver.MaxLabels
	belowOne := func(channel int) bool { return channel < 1 }
	meansFit := len(s.Means) == 0 || len(s.Means) == s.Phases
	for _, setting := range []struct {
		name    string
		value   float64
		ok      bool
		allowed string
	}{
		{"alpha", s.Alpha, s.Alpha != 0, "above 0 and below 1e+06"},
		{"rho", s.Rho, s.Rho != 0, "above 0 and below 2"},
		{"r", s.R, s.R != 0, "above 0 and below 1.618034"},
		{"tol", s.Tol, s.Tol >= 0, "at least 0 and below 1"},
		{"max-iter", float64(s.MaxIter), s.MaxIter != 0, "1 or more"},
		{"threshold", s.Threshold, s.Threshold > 0 && s.Threshold < 1, "above 0 and below 1"},
		{"similar", s.Similar, s.Similar >= 0 && s.Similar <= 1, "from 0 to 1"},
		{"edges", s.Edges, s.Edges >= 0 && s.Edges <= 1, "from 0 to 1"},
		{"phases", float64(s.Phases), phasesFit, fmt.Sprint("from 2 to ", solver.MaxLabels)},
		{"a channel", float64(slices.Min(append([]int{1}, s.Channels...))), !slices.ContainsFunc(s.Channels, belowOne), "1 or more"},
		{"the pixel size", s.PixelSize.Size[0], s.PixelSize.Valid() || s.PixelSize == imageio.Scale{}, "above 0, in µm, mm or px"},
		{"min-size", float64(s.Count.MinSize), s.Count.MinSize >= 0, "0 or more"},
		{"max-size", float64(s.Count.MaxSize), s.Count.MaxSize >= 0, "0, for no limit, or more"},
		{"the number of means", float64(len(s.Means)), meansFit, fmt.Sprint("that of the phases, ", s.Phases)},
	} {
		if !setting.ok {
			return fmt.Errorf("%s is %v; it must be %s", setting.name, setting.value, setting.allowed)
		}
	}
	for _, mean := range s.Means {
		for _, v := range mean {
			if !(v >= 0 && v <= 1) {
				return fmt.Errorf("a mean is %v; it must be from 0 to 1", v)
			}
		}
	}
	return cmp.Or(s.Cutout.validate(), s.Params().Validate())
}

// ParseMeans reads a list such as "0.1, 0.7" or "#102030, #f0e0d0".
func ParseMeans(list string) (means [][3]float32, err error) {
	for _, item := range strings.FieldsFunc(list, func(r rune) bool { return r == ',' || r == ' ' }) {
		mean, err := parseMean(item)
		if err != nil {
			return nil, err
		}
		means = append(means, mean)
	}
	return means, nil
}

func parseMean(text string) ([3]float32, error) {
	if strings.HasPrefix(text, "#") {
		c, err := imageio.ParseHex(text)
		return [3]float32{float32(c.R) / 255, float32(c.G) / 255, float32(c.B) / 255}, err
	}
	grey, err := strconv.ParseFloat(text, 32)
	if err != nil {
		return [3]float32{}, fmt.Errorf("%q is neither a number from 0 to 1 nor a colour such as #0000ff", text)
	}
	return [3]float32{float32(grey), float32(grey), float32(grey)}, nil
}
