package tiff

import (
	"cmp"
	"encoding/xml"
	"image/color"
	"io"
	"strconv"
	"strings"
)

type omePixels struct {
	DimensionOrder      string  `xml:",attr"`
	SizeC, SizeZ, SizeT int     `xml:",attr"`
	X                   float64 `xml:"PhysicalSizeX,attr"`
	Y                   float64 `xml:"PhysicalSizeY,attr"`
	Z                   float64 `xml:"PhysicalSizeZ,attr"`
	UnitX               string  `xml:"PhysicalSizeXUnit,attr"`
	UnitY               string  `xml:"PhysicalSizeYUnit,attr"`
	UnitZ               string  `xml:"PhysicalSizeZUnit,attr"`

	Channel []struct {
		Name, Color string `xml:",attr"`
	}
	TiffData []struct {
		IFD, PlaneCount        *int `xml:",attr"`
		FirstC, FirstZ, FirstT int  `xml:",attr"`
	}
}

// omeStack takes the channels from the first of a file's images.
func omeStack(description string, pages []Page) (s Stack) {
	var file struct {
		Images []omePixels `xml:"Image>Pixels"`
	}
	decoder := xml.NewDecoder(strings.NewReader(strings.ToValidUTF8(description, "µ"))) // the one letter that Latin-1 is used for
	decoder.CharsetReader = func(_ string, text io.Reader) (io.Reader, error) { return text, nil }
	if decoder.Decode(&file) != nil || len(file.Images) == 0 {
		return s
	}

	first := file.Images[0]
	s.Described = true
	s.Micrometres = first.micrometres()
	for _, channel := range first.Channel {
		rgba, _ := strconv.ParseInt(channel.Color, 10, 64) // none is black
		s.Names = append(s.Names, channel.Name)
		s.Colours = append(s.Colours, color.NRGBA{uint8(rgba >> 24), uint8(rgba >> 16), uint8(rgba >> 8), 255})
	}

	used := 0
	for _, image := range file.Images {
		places := image.places(pages, used)
		if places == nil {
			break // the rest are in other files
		}
		for k := range places {
			places[k].Slices, places[k].Micrometres = image.SizeZ, image.micrometres()
		}
		s.Places = append(s.Places, places...)
		s.Slices = first.SizeZ
		used += len(places) * len(places[0].Pages)
	}
	for k := used; used > 0 && k < len(pages); k++ {
		s.Places = append(s.Places, Place{Pages: pages[k : k+1], Slices: 1})
	}
	return s
}

func (o omePixels) micrometres() (sizes [3]float64) {
	for k, unit := range [3]string{o.UnitX, o.UnitY, o.UnitZ} {
		sizes[k] = [3]float64{o.X, o.Y, o.Z}[k] * Micrometres(cmp.Or(unit, "µm"))
	}
	return sizes
}

// places returns nil unless the image's planes are all among the pages.
func (o omePixels) places(pages []Page, used int) []Place {
	if used >= len(pages) {
		return nil
	}
	a := axes{o.SizeC / max(pages[used].first(tagSamples, 1), 1), o.SizeZ, o.SizeT}
	if !a.within(len(pages) - used) {
		return nil
	}
	plane := func(at axes) (index int) {
		step := 1
		for _, axis := range cmp.Or(o.DimensionOrder, "XYCZT") {
			k := strings.IndexRune("CZT", axis)
			if k >= 0 {
				index += step * [3]int{at.c, at.z, at.t}[k]
				step *= [3]int{a.c, a.z, a.t}[k]
			}
		}
		return index
	}

	moved := map[int]int{}
	for _, data := range o.TiffData {
		count := 1
		if data.PlaneCount != nil {
			count = min(*data.PlaneCount, len(pages))
		}
		for k := 0; data.IFD != nil && k < count; k++ {
			moved[plane(axes{data.FirstC, data.FirstZ, data.FirstT})+k] = *data.IFD + k
		}
	}
	taken, sound := map[int]bool{}, true
	places := a.places(func(at axes) Page {
		index, listed := moved[plane(at)]
		if !listed {
			index = used + plane(at)
		}
		sound = sound && index >= 0 && index < len(pages) && !taken[index]
		taken[index] = true
		return pages[min(max(index, 0), len(pages)-1)]
	})
	if !sound {
		return nil
	}
	return places
}
