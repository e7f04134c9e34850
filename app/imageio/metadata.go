package imageio

import (
	"bytes"
	"math"

	"scribblecut/app/internal/tiff"
)

// DPI is a resolution for printing, across and down. The zero value is unknown.
type DPI [2]float64

const (
	centimetresPerInch = 2.54
	inchesPerMetre     = 100 / centimetresPerInch
)

// dpiOfMetres undoes the rounding to whole pixels per metre, where a whole number of dots per inch explains it.
func dpiOfMetres(across, down uint32) (dpi DPI) {
	for k, perMetre := range [2]float64{float64(across), float64(down)} {
		dpi[k] = perMetre / inchesPerMetre
		if math.Abs(math.Round(dpi[k])*inchesPerMetre-perMetre) < 1 {
			dpi[k] = math.Round(dpi[k])
		}
	}
	return dpi
}

func (d DPI) known() bool {
	const finest = 1e8
	return d[0] > 0 && d[1] > 0 && d[0] < finest && d[1] < finest
}

// metadata is what the decoders pass over. A damaged part counts as absent.
type metadata struct {
	exif, profile []byte
	adobe         bool
	turned        int // an orientation that is not from EXIF
	dpi           DPI
}

const exifPrefix = "Exif\x00\x00"

func (m metadata) applyTo(s *stored) {
	s.Profile, s.orientation, s.DPI = m.profile, m.turned, m.dpi
	pages, err := tiff.Pages(bytes.TrimPrefix(m.exif, []byte(exifPrefix)))
	if err != nil {
		return
	}
	s.orientation = pages[0].Orientation()
	if !s.DPI.known() {
		s.DPI = pages[0].DPI()
	}
}

func noMetadata([]byte) metadata { return metadata{} }

func holds(data []byte, at int, text string) bool {
	return len(data) >= at && bytes.HasPrefix(data[at:], []byte(text))
}
