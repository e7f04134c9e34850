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
	Crop    bool // cutout: trim to the object
	Threads int  // animation: for its own solve

	// ImagePath is where the image is, for labelme. If empty, the image is embedded.
	ImagePath string

	target string
}

// A Format is one way to write a result.
type Format struct {
	Name, Title, Extension string

	NeedsField bool // the result must hold the soft field
	IsCutout   bool // the options for cut-outs apply
	AllPages   bool // one file holds every page of a stack

	write func(context.Context, io.Writer, *segment.Result, Options) error

	// A format that has these puts all results of a batch in one file.
	jointName     string
	newCollection func() collection
}

// A collection gathers the results of many images.
type collection interface {
	add(*segment.Result)
	write(io.Writer) error
}

// Formats is the one table of what can be written, the default first.
func Formats() []Format {
	return []Format{
		{Name: "labels", Title: "Label map (indexed PNG)", Extension: ".png", write: writeLabels},
		{Name: "mask", Title: "Mask (black and white PNG)", Extension: ".png", write: writeMask},
		{Name: "cutout", Title: "Cut-out (PNG)", Extension: ".png", write: writeCutout, IsCutout: true},
		{Name: "overlay", Title: "Overlay (PNG)", Extension: ".png", write: writeOverlay},
		{Name: "coco", Title: "COCO (JSON)", Extension: ".json", write: writeCOCO, jointName: "annotations.json", newCollection: newCOCO},
		{Name: "labelme", Title: "labelme (JSON)", Extension: ".json", write: writeLabelme},
		{Name: "svg", Title: "Outlines (SVG)", Extension: ".svg", write: writeSVG},
		{Name: "field", Title: "Soft field u (NumPy)", Extension: ".npy", write: writeField, NeedsField: true},
		{Name: "stats", Title: "Measurements (CSV)", Extension: ".csv", write: writeStats},
		{Name: "project", Title: "Scribblecut project", Extension: project.Extension, write: writeProject, AllPages: true},
		{Name: "animation", Title: "Convergence (animated GIF)", Extension: ".gif", write: writeAnimation},
	}
}

// Named returns the format with this name.
func Named(name string) (Format, error) {
	k := slices.Index(Names(), strings.ToLower(name))
	if k < 0 {
		return Format{}, fmt.Errorf("unknown format %q; choose from %s", name, strings.Join(Names(), ", "))
	}
	return Formats()[k], nil
}

// Names lists the formats' names.
func Names() (names []string) {
	for _, f := range Formats() {
		names = append(names, f.Name)
	}
	return names
}

// FileName names the result for an image, or for a project such as a.png.scribblecut.
// A page above 0 joins the name, for a stack that has several results.
func (f Format) FileName(input string, page int) string {
	stem := safefile.Stem(input)
	if project.HasProjectName(input) && imageio.HasImageName(stem) {
		stem = safefile.Stem(stem)
	}
	if page > 0 {
		stem += fmt.Sprint("-page", page)
	}
	return stem + f.Extension
}

// Save writes a result to a file, whole or not at all.
func (f Format) Save(ctx context.Context, path string, r *segment.Result, options Options) error {
	options.target = path
	return safefile.Write(ctx, path, func(w io.Writer) error { return f.write(ctx, w, r, options) })
}

func writeLabels(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	return r.WriteIndexed(w, r.Map, r.Source.Size())
}

func writeField(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	return npy.Encode(w, npy.Array{Shape: []int{len(r.IDs), r.Source.Height, r.Source.Width}, Values: r.Field})
}

func writeProject(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	return project.Project{State: r.State, Result: r.Map}.Encode(w)
}
