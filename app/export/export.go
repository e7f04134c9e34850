// Package export writes results in the formats that other tools read.
// docs/formats.md describes them.
package export

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
)

// Options adjust the formats that they apply to.
type Options struct {
	Hard bool // cutout: keep the mask's hard edge
	Crop bool // cutout: trim to the object

	// ImagePath is where the image is, for labelme. If empty, the image is embedded.
	ImagePath string

	target string
}

// A Format is one way to write a result.
type Format struct {
	Name, Title, Extension string
	write                  func(io.Writer, *segment.Result, Options) error
}

// Formats lists every format, the default first.
func Formats() []Format {
	return []Format{
		{"labels", "Label map (indexed PNG)", ".png", func(w io.Writer, r *segment.Result, _ Options) error { return r.WriteIndexed(w, r.Map) }},
		{"mask", "Mask (black and white PNG)", ".png", writeMask},
		{"cutout", "Cut-out (transparent PNG)", ".png", writeCutout},
		{"overlay", "Overlay (PNG)", ".png", writeOverlay},
		{"coco", "COCO (JSON)", ".json", writeCOCO},
		{"labelme", "labelme (JSON)", ".json", writeLabelme},
		{"svg", "Outlines (SVG)", ".svg", writeSVG},
		{"field", "Soft field u (NumPy)", ".npy", writeField},
		{"stats", "Measurements (CSV)", ".csv", writeStats},
		{"project", "Scribblecut project", project.Extension, func(w io.Writer, r *segment.Result, _ Options) error {
			return project.Project{State: r.State, Result: r.Map}.Encode(w)
		}},
	}
}

// Named returns the format with this name.
func Named(name string) (Format, error) {
	if k := slices.Index(Names(), strings.ToLower(name)); k >= 0 {
		return Formats()[k], nil
	}
	return Format{}, fmt.Errorf("unknown format %q; choose from %s", name, strings.Join(Names(), ", "))
}

// Names lists the formats' names.
func Names() (names []string) {
	for _, f := range Formats() {
		names = append(names, f.Name)
	}
	return names
}

// FileName names the result for an image, or for a project such as a.png.scribblecut.
func (f Format) FileName(input string) string {
	stem := safefile.Stem(input)
	if project.HasProjectName(input) && imageio.HasImageName(stem) {
		stem = safefile.Stem(stem)
	}
	return stem + f.Extension
}

// NeedsField reports whether the result must hold the soft field.
func (f Format) NeedsField() bool { return f.Name == "field" }

// Save writes a result to a file, whole or not at all.
func (f Format) Save(ctx context.Context, path string, r *segment.Result, options Options) error {
	options.target = path
	return safefile.Write(ctx, path, func(w io.Writer) error { return f.write(w, r, options) })
}

func writeField(w io.Writer, r *segment.Result, _ Options) error {
	return npy.Encode(w, npy.Array{Shape: []int{len(r.IDs), r.Source.Height, r.Source.Width}, Values: r.Field})
}
