package export

import (
	"context"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"slices"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/segment"
)

type svg struct {
	XMLName xml.Name  `xml:"http://www.w3.org/2000/svg svg"`
	Width   int       `xml:"width,attr"`
	Height  int       `xml:"height,attr"`
	ViewBox string    `xml:"viewBox,attr"`
	Title   string    `xml:"title"`
	Paths   []svgPath `xml:"path"`
}

type svgPath struct {
	Class    string `xml:"class,attr"`
	Fill     string `xml:"fill,attr"`
	FillRule string `xml:"fill-rule,attr"`
	Data     string `xml:"d,attr"`
	Title    string `xml:"title"`
}

func writeSVG(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	file := svg{Width: r.Source.Width, Height: r.Source.Height,
		ViewBox: fmt.Sprintf("0 0 %d %d", r.Source.Width, r.Source.Height), Title: r.Source.Name}
	for _, o := range r.Instances() {
		label := r.Labels.Get(o.Label)
		var data strings.Builder
		for _, ring := range slices.Concat(shapes.Outlines(o.Region)...) {
			command := 'M'
			for _, p := range ring[:len(ring)-1] {
				fmt.Fprintf(&data, "%c%g %g", command, p[0], p[1])
				command = 'L'
			}
			data.WriteByte('Z')
		}
		file.Paths = append(file.Paths, svgPath{
			fmt.Sprint("label-", label.ID), imageio.Hex(color.NRGBA(label.Colour)), "evenodd", data.String(), label.Name,
		})
	}
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	return encoder.Encode(file)
}
