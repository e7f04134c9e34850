package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/jsontext"
	"scribblecut/internal/safefile"
)

const (
	formatName    = "scribblecut"
	firstVersion  = 1
	newestVersion = 2

	largestJSON = 16 << 20
)

// knownFeatures are the entries of "needs" that this release can read.
var knownFeatures = []string{
	featurePrior, featureObjects, featureChannels, featureClassifier, featureCount, featureVolume, featureTraining,
	featureImported, featureShapes,
}

// A header starts every JSON file. A file has the lowest version that can hold
// its content, so that earlier releases go on opening what they can.
type header struct {
	Format  string `json:"format"`
	Version int    `json:"version"`

	// Needs names the additions to version 2 that the file uses. A release that
	// does not know one refuses the file, where it would otherwise drop that part.
	Needs []string `json:"needs,omitempty"`
}

func newHeader(beyondFirst bool, needs []string) header {
	if beyondFirst || len(needs) > 0 {
		return header{formatName, newestVersion, slices.Compact(slices.Sorted(slices.Values(needs)))}
	}
	return header{Format: formatName, Version: firstVersion}
}

func (h header) check() error {
	switch {
	case h.Format != formatName || h.Version < firstVersion:
		return errors.New("this is not a Scribblecut project")
	case h.Version > newestVersion:
		return fmt.Errorf("this project has format version %d, and this program reads up to version %d; update Scribblecut",
			h.Version, newestVersion)
	}
	unknown := slices.DeleteFunc(slices.Clone(h.Needs), func(feature string) bool { return slices.Contains(knownFeatures, feature) })
	if len(unknown) > 0 {
		return fmt.Errorf("this project holds what this program cannot read (%s); update Scribblecut", strings.Join(unknown, ", "))
	}
	return nil
}

// Shared is what all images of a folder have in common.
type Shared struct {
	document.Legend
	Settings document.Settings `json:"settings"`
}

// DefaultShared is what a new folder starts with.
func DefaultShared() Shared { return Shared{document.DefaultLegend(), document.DefaultSettings()} }

// SharedOf returns the part of a state that a folder shares.
func SharedOf(state document.State) Shared { return Shared{state.Legend, state.Settings} }

// Equal reports whether both are alike in every respect.
func (s Shared) Equal(other Shared) bool {
	return s.Legend.Equal(other.Legend) && s.Settings.Equal(other.Settings)
}

// Changed applies the differences between two versions to a third, s.
func (s Shared) Changed(from, to Shared) (Shared, error) {
	legend, err := s.Legend.Changed(from.Legend, to.Legend)
	return Shared{legend, s.Settings.Changed(from.Settings, to.Settings)}, err
}

func (s Shared) beyondFirstVersion() bool {
	return len(s.Deleted) > 0 || slices.ContainsFunc(s.Labels, func(l document.Label) bool { return l.Key != "" })
}

// tidy checks what has been read, and puts the labels in order.
func (s *Shared) tidy() error {
	legend := document.DefaultLegend()
	for k, label := range slices.Concat(s.Labels, s.Deleted) {
		if label.ID == 0 {
			return errors.New("a label has the ID 0, which means unmarked")
		}
		label.Colour.A = 255
		if k < len(s.Labels) {
			legend.Labels = legend.Labels.With(label)
		} else if !legend.Labels.Has(label.ID) {
			legend.Deleted = legend.Deleted.With(label)
		}
	}
	s.Legend = legend
	return s.Settings.Validate()
}

// A box is x, y, width and height.
type box [4]int

func boxOf(r image.Rectangle) box { return box{r.Min.X, r.Min.Y, r.Dx(), r.Dy()} }

func (b box) within(size image.Point) image.Rectangle {
	return image.Rect(b[0], b[1], b[0]+b[2], b[1]+b[3]).Intersect(image.Rectangle{Max: size})
}

type manifest struct {
	header
	Image imageEntry `json:"image"`
	Box   box        `json:"box"`
	extraEntries
	Pages []pageEntry `json:"pages,omitempty"` // those with marks, other than Image.Page
	Shared
	Base *Base `json:"base,omitempty"` // in an autosave only
}

type imageEntry struct {
	Name   string `json:"name"`
	Member string `json:"member"`
	Page   int    `json:"page"`

	Reading imageio.Reading `json:"reading,omitempty"`
}

type pageEntry struct {
	Page      int    `json:"page"`
	Width     int    `json:"width"`
	Height    int    `json:"height"`
	Scribbles string `json:"scribbles"`
	Box       box    `json:"box"`
	extraEntries
}

// A Base is what a window last read from its files or wrote to them. It tells
// the window's own changes from those that others have made since.
type Base struct {
	Project safefile.Stamp `json:"project"`
	Folder  *Shared        `json:"folder,omitempty"` // nil outside a folder
}

type folderFile struct {
	header
	Shared
}

// decodeVersioned checks a JSON file's version before it reads the rest into
// into, whose Shared part is shared.
func decodeVersioned[T manifest | folderFile](data []byte, into *T, shared *Shared) error {
	var h header
	if err := jsontext.Decode(data, &h); err != nil {
		return err
	}
	if err := h.check(); err != nil {
		return err
	}

	shared.Settings = document.DefaultSettings()
	if err := jsontext.Decode(data, into); err != nil {
		return err
	}
	return shared.tidy()
}

func writeJSON[T manifest | folderFile](content T) func(io.Writer) error {
	return func(w io.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(content)
	}
}
