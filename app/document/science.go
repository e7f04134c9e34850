package document

import (
	"cmp"
	"fmt"
	"image"
	"maps"
	"slices"
	"strconv"
	"strings"

	"scribblecut/app/imageio"
)

// Counting says which objects there are in a result. With the zero value, each connected region is one.
type Counting struct {
	Split      bool `json:"split,omitempty"` // part those that touch
	FillHoles  bool `json:"fill_holes,omitempty"`
	SkipBorder bool `json:"exclude_border,omitempty"`
	MinSize    int  `json:"min_size,omitempty"` // in pixels
	MaxSize    int  `json:"max_size,omitempty"` // 0 is no limit
}

// A Seam is the user's correction of a split: a line that cuts, or a point at which two objects merge.
type Seam struct{ From, To image.Point }

// Seams are those of a page, in the order made. They never change.
type Seams struct{ List []Seam }

// All returns the list, which must not be changed. The seams may be nil.
func (s *Seams) All() []Seam {
	if s == nil {
		return nil
	}
	return s.List
}

// With adds one.
func (s *Seams) With(seam Seam) *Seams { return &Seams{append(slices.Clone(s.All()), seam)} }

func (s *Seams) scaled(from, to image.Point) (scaled *Seams) {
	move := func(p image.Point) image.Point { return image.Pt(p.X*to.X/from.X, p.Y*to.Y/from.Y) }
	for _, seam := range s.All() {
		scaled = scaled.With(Seam{move(seam.From), move(seam.To)})
	}
	return scaled
}

// Counts reports whether the objects may be other than the connected regions.
func (s State) Counts() bool { return s.Settings.Count != Counting{} || s.Seams != nil }

// TrainingSamples are what the strokes on other images have taught. They never change.
type TrainingSamples struct{ Samples Samples }

// Samples are the features of some painted pixels by label, in the units of the stored values.
type Samples = map[uint8][][]float32

// Labels lists those that it is about. The training samples may be nil.
func (l *TrainingSamples) Labels() []uint8 {
	if l == nil {
		return nil
	}
	return slices.Sorted(maps.Keys(l.Samples))
}

func (l *TrainingSamples) renumbered(numbers map[uint8]uint8) *TrainingSamples {
	table := renumbering(numbers)
	if !slices.ContainsFunc(l.Labels(), func(id uint8) bool { return table[id] != id }) {
		return l
	}
	kept := Samples{}
	for id, samples := range l.Samples {
		if table[id] != 0 {
			kept[table[id]] = samples
		}
	}
	return &TrainingSamples{kept}
}

// PixelSize is the one that the user has set, or else the file's, or else one pixel.
func (s State) PixelSize() imageio.Scale {
	return cmp.Or(s.Settings.PixelSize, s.Source.Scale(), imageio.Scale{Size: [3]float64{1, 1, 1}, Unit: imageio.Pixel})
}

// Geometry is the file's transform with that size of a pixel. All measurements and exports go by it.
func (s State) Geometry() imageio.Geometry { return s.Source.GeometryAt(s.PixelSize()) }

// Doubts says what measurements assume, or leave out.
func (s State) Doubts() (lines []string) {
	if s.Settings.PixelSize == (imageio.Scale{}) {
		lines = append(lines, s.Source.DoubtOfScale())
	}
	return slices.DeleteFunc(append(lines, s.Source.Doubt), func(line string) bool { return line == "" })
}

// Bands lists those that segment the image, counted from 0. Channels that it does not have are passed over.
func (s State) Bands() (bands []int) {
	chosen := slices.ContainsFunc(s.Settings.Channels, func(channel int) bool { return channel <= len(s.Source.Bands) })
	for band := range s.Source.Bands {
		if !chosen || slices.Contains(s.Settings.Channels, band+1) {
			bands = append(bands, band)
		}
	}
	return bands
}

// ChannelsWith returns the setting with one band in use or not. The last one stays in use.
func (s State) ChannelsWith(band int, used bool) (channels []int) {
	for other := range s.Source.Bands {
		if other == band && used || other != band && slices.Contains(s.Bands(), other) {
			channels = append(channels, other+1)
		}
	}
	switch len(channels) {
	case 0:
		return s.Settings.Channels
	case len(s.Source.Bands):
		return nil
	}
	return channels
}

// ChannelsNamed reads a list of channels' numbers, ranges or names, such as "1,3-5,DAPI". It returns nil for "all".
func (s *Source) ChannelsNamed(list string) (channels []int, err error) {
	if list == "all" {
		return nil, nil
	}
	var names []string
	for _, band := range s.Bands {
		names = append(names, band.Name)
	}
	for item := range strings.SplitSeq(list, ",") {
		item = strings.TrimSpace(item)
		from, to, _ := strings.Cut(item, "-")
		first, _ := strconv.Atoi(from) // 0 is no channel
		last, _ := strconv.Atoi(cmp.Or(to, from))
		if first == 0 {
			first = 1 + slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, item) })
			last = first
		}
		if first < 1 || last < first || last > len(names) {
			return nil, fmt.Errorf("there is no channel %q; it has %d, counted from 1: %s", item, len(names), strings.Join(names, ", "))
		}
		for channel := first; channel <= last; channel++ {
			channels = append(channels, channel)
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(channels))), nil
}

// WithSettings replaces the settings. A change of what is selected ends the use of the histogram.
func (s State) WithSettings(settings Settings) State {
	if settings.Similar != s.Settings.Similar || !slices.Equal(settings.Channels, s.Settings.Channels) {
		s.Histogram = false
	}
	s.Settings = settings
	s.Legend = s.ForPhases(settings.Phases)
	return s
}
