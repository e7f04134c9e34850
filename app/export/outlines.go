package export

import (
	"bytes"
	"context"
	"encoding/json"
	"encoding/xml"
	"fmt"
	"image/color"
	"io"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/internal/shapes"
	"scribblecut/app/segment"
)

func labelMap(r *segment.Result) shapes.Map {
	return shapes.Map{Width: r.Source.Width, Height: r.Source.Height, Labels: r.Map}
}

// eachOutline visits every region that is not background.
func eachOutline(r *segment.Result, visit func(document.Label, orb.Polygon)) {
	m := labelMap(r)
	for _, region := range m.Regions() {
		if region.Label != document.Background {
			visit(r.Labels.Get(region.Label), m.Outline(region))
		}
	}
}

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
	eachOutline(r, func(label document.Label, rings orb.Polygon) {
		var data strings.Builder
		for _, ring := range rings {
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
	})
	if _, err := io.WriteString(w, xml.Header); err != nil {
		return err
	}
	encoder := xml.NewEncoder(w)
	encoder.Indent("", "  ")
	return encoder.Encode(file)
}

type labelme struct {
	Version string         `json:"version"`
	Flags   struct{}       `json:"flags"`
	Shapes  []labelmeShape `json:"shapes"`
	Path    string         `json:"imagePath"`
	Data    []byte         `json:"imageData"`
	Height  int            `json:"imageHeight"`
	Width   int            `json:"imageWidth"`
}

type labelmeShape struct {
	Label  string      `json:"label"`
	Points []orb.Point `json:"points"`
	Group  *int        `json:"group_id"`
	Type   string      `json:"shape_type"`
	Flags  struct{}    `json:"flags"`
}

func writeLabelme(_ context.Context, w io.Writer, r *segment.Result, options Options) error {
	file := labelme{Version: "5.0.1", Shapes: []labelmeShape{}, Path: r.Source.Name, Height: r.Source.Height, Width: r.Source.Width}
	if path, ok := relativePath(options.target, options.ImagePath); ok && r.Source.Page == 1 {
		file.Path = path
	} else {
		var embedded bytes.Buffer
		if err := writePNG(&embedded, r.Source.Display, nil); err != nil {
			return err
		}
		file.Data = embedded.Bytes()
	}
	eachOutline(r, func(label document.Label, rings orb.Polygon) {
		file.Shapes = append(file.Shapes, labelmeShape{Label: label.Name, Points: bridged(rings), Type: "polygon"})
	})
	return json.NewEncoder(w).Encode(file)
}

// relativePath leads from the folder of one file to another file.
func relativePath(from, to string) (string, bool) {
	folder, errFrom := filepath.Abs(filepath.Dir(from))
	file, errTo := filepath.Abs(to)
	path, err := filepath.Rel(folder, file)
	return filepath.ToSlash(path), to != "" && errFrom == nil && errTo == nil && err == nil
}

// bridged makes one ring of a polygon, since labelme has no holes: each hole
// hangs on the nearest point so far by a slit of no width.
func bridged(rings orb.Polygon) []orb.Point {
	points := rings[0][:len(rings[0])-1]
	for _, hole := range rings[1:] {
		nearest, least := 0, math.Inf(1)
		for k, p := range points {
			d := planar.DistanceSquared(p, hole[0])
			if d < least {
				nearest, least = k, d
			}
		}
		points = slices.Concat(points[:nearest+1], hole, points[nearest:])
	}
	return points
}
