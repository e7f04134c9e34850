package imageio

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"scribblecut/app/internal/limits"
	"scribblecut/app/internal/tiff"
)

// A Reading is a way to take a file's pages and samples. Projects store it, so that they keep their meaning.
type Reading string

// The readings.
const (
	FirstSamples Reading = ""         // a page at a time, and of several unnamed samples the first one or three
	ByPage       Reading = "pages"    // a page at a time, with all its samples
	ByChannel    Reading = "channels" // pages that are channels of one picture count as one
	AsVolume     Reading = "volumes"  // and the slices of a stack are one volume

	// AsUniformVolume is AsVolume, but each of a TIFF's images has as many slices as its first, and any three
	// axes of a NRRD file lie in space. For most files that is the same, and for the others it is what older projects mean.
	AsUniformVolume Reading = "volume"
)

// IsOfVolumes reports whether the reading is one of the last two.
func (r Reading) IsOfVolumes() bool { return r == AsVolume || r == AsUniformVolume }

func decodeTIFF(_ format, data []byte, number int, reading Reading) (*Image, error) {
	pages, err := tiff.Pages(data)
	if err != nil {
		return nil, err
	}
	if pages[0].IsCameraRaw() {
		return nil, errCameraRaw
	}
	stack := tiff.StackOf(pages)
	if reading.IsOfVolumes() && len(stack.Places) > 1 {
		return decodeTIFFVolume(stack, number, reading)
	}
	places, needed := placesOf(stack, pages, reading)
	if number > len(places) {
		return nil, fmt.Errorf("there is no page %d: the file has %d", number, len(places))
	}

	s, err := readPlace(places[number-1], stack, needed)
	if err != nil {
		return nil, err
	}
	s.Page, s.Pages, s.Place, s.Needs = number, len(places), places[number-1].Title, needed
	return s.finish(), nil
}

// placesOf also returns the plainest reading that gives the same.
func placesOf(stack tiff.Stack, pages []tiff.Page, reading Reading) (places []tiff.Place, needed Reading) {
	if (reading == ByChannel || reading.IsOfVolumes()) && len(stack.Places) != len(pages) {
		return stack.Places, ByChannel
	}
	for k := range pages {
		places = append(places, tiff.Place{Pages: pages[k : k+1]})
		if len(stack.Places) == len(pages) {
			places[k].Title = stack.Places[k].Title
		}
	}
	if reading != FirstSamples && slices.ContainsFunc(pages, tiff.Page.HasChannels) {
		return places, ByPage
	}
	return places, FirstSamples
}

func readPlace(place tiff.Place, stack tiff.Stack, reading Reading) (s *stored, err error) {
	page := place.Pages[0]
	if err := checkSize(page.Size()); err != nil {
		return nil, err
	}
	if len(place.Pages) > 1 || reading != FirstSamples && page.HasChannels() {
		s, err = readChannels(place.Pages)
	} else {
		s, err = readPicture(page, stack.Described)
	}
	if err != nil {
		return nil, err
	}

	s.orientation, s.Profile, s.DPI = page.Orientation(), page.Profile(), page.DPI()
	s.names, s.colours, s.Geo = stack.Names, stack.Colours, page.Georeference()
	s.Geometry, s.Calibration, s.Doubt = sized(stack.ScaleOf(page)), stack.Calibration, stack.Doubt
	return s, nil
}

func readPicture(page tiff.Page, scientific bool) (*stored, error) {
	var s *stored
	err := page.Decode(func(r tiff.Raster) tiff.RowVisitor {
		s = storedFor(r)
		s.lookupTable = r.Palette != nil && scientific || isLookupTable(r.Palette)
		return func(y int, values, alpha []float32) { s.takeRow(&r, y, values, alpha) }
	})
	return s, err
}

func storedFor(r tiff.Raster) *stored {
	s, pixels := newStored(r.Width, r.Height), r.Width*r.Height
	s.Channels, s.full, s.opaque = r.Channels, cmp.Or(r.Full, 1), !r.HasAlpha
	s.whiteIsZero, s.white = r.Inverted, r.Full
	switch {
	case r.Palette != nil:
		s.Channels = 3
		if len(r.Palette) <= math.MaxUint8+1 {
			s.indices = make([]uint8, pixels)
		}
	case r.Full != math.MaxUint8:
		s.deep = make([]float32, pixels*r.Channels)
		if r.HasAlpha {
			s.deepAlpha = make([]float32, pixels)
		}
	}
	return s
}

func (s *stored) takeRow(r *tiff.Raster, y int, values, alpha []float32) {
	if s.deep != nil {
		copy(s.deep[y*len(values):], values)
	}
	if s.deepAlpha != nil {
		copy(s.deepAlpha[y*r.Width:], alpha)
	}
	level := func(v float32) uint8 {
		if v >= math.MaxUint8 {
			return math.MaxUint8
		}
		return uint8(v + 0.5)
	}
	row, step := s.Display.Pix[4*y*r.Width:], r.Channels/3
	if s.deep == nil && r.Channels == 3 && alpha == nil { // the quick way for most large images
		for x := range r.Width {
			*(*[4]uint8)(row[4*x:]) = [4]uint8{level(values[3*x]), level(values[3*x+1]), level(values[3*x+2]), math.MaxUint8}
		}
		return
	}
	for x := range r.Width {
		pixel := row[4*x:][:4]
		if r.Palette != nil {
			copy(pixel, r.Palette[int(values[x])][:])
		} else if s.deep == nil {
			first := x * r.Channels
			pixel[0], pixel[1], pixel[2] = level(values[first]), level(values[first+step]), level(values[first+2*step])
		}
		if s.indices != nil {
			s.indices[y*r.Width+x] = uint8(values[x])
		}
		pixel[3] = math.MaxUint8
		if alpha != nil {
			pixel[3] = level(math.MaxUint8 * scale(alpha[x], 0, 1))
		}
	}
}

func readChannels(pages []tiff.Page) (*stored, error) {
	const bytesPerValue = 8 // while it is decoded
	width, height := pages[0].Size()
	count := len(pages) * pages[0].Samples()
	if count > tiff.MostChannels {
		return nil, fmt.Errorf("it has %d channels, and up to %d can be used; save fewer, or choose one page with --page",
			count, tiff.MostChannels)
	}
	if err := limits.CheckBytes(fmt.Sprintf("%d channels of %d×%d need", count, width, height),
		int64(count)*int64(width*height)*bytesPerValue); err != nil {
		return nil, err
	}

	var planes [][]float32
	var full float32
	for _, page := range pages {
		otherWidth, otherHeight := page.Size()
		if otherWidth != width || otherHeight != height || page.Samples() != pages[0].Samples() {
			return nil, errors.New("its channels differ in size; choose one page with --page")
		}
		more, white, err := page.Planes()
		if err != nil {
			return nil, err
		}
		planes, full = append(planes, more...), white
	}
	s := newStored(width, height)
	s.planes, s.full, s.firstAreRGB = planes, full, pages[0].IsRGB()
	for i := range width * height {
		s.Display.Pix[4*i+3] = 255
	}
	return s, nil
}
