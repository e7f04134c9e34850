// Package export writes results in the formats that other tools read.
// docs/exports.md and docs/data-sets.md describe them.
package export

import (
	"cmp"
	"context"
	"fmt"
	"image"
	"io"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/npy"
	"scribblecut/internal/safefile"
)

// Options adjust the formats that they apply to.
type Options struct {
	Crop bool // cutout: trim to the object

	// Validation is the share of a data set's images that are held out of training, where they have no split. Seed chooses them.
	Validation float64
	Seed       uint64

	// Animate records the solve of a state. That takes a solver and a renderer, which no other format needs.
	Animate func(context.Context, io.Writer, document.State) error

	// ImagePath is where the image is, for labelme. If empty, the image is embedded.
	ImagePath string

	target string
}

// A Format is one way to write a result. It has draw, write or newCollection, or the last two.
type Format struct {
	Name, Title, Extension string

	NeedsField bool // the result must hold the soft field
	IsCutout   bool // the options for cut-outs apply
	AllPages   bool // one file holds every page of a stack
	subjects   subjects
	IsDataSet  bool // it is a folder of files, even for one image

	// A picture goes into whichever kind of file its name asks for, if that meets its needs.
	draw  func(context.Context, *segment.Result, Options) (image.Image, error)
	needs imageio.Needs

	write func(context.Context, io.Writer, *segment.Result, Options) error

	// A collection gathers all results of a batch, and ends with one file.
	jointName     string
	newCollection func(*Batch) collection
}

// subjects are what a format can hold.
type subjects int

const (
	images subjects = iota
	both
	volumes
)

type collection interface {
	add(context.Context, Item) error
	write(io.Writer) error
}

// Formats is the one table of what can be written, the default first.
func Formats() []Format {
	const exact, numbers = imageio.Exact, imageio.Exact | imageio.Indices
	return []Format{
		{Name: "labels", Title: "Label map", Extension: ".png", subjects: both, draw: drawLabels, needs: numbers},
		{Name: "mask", Title: "Mask (black and white)", Extension: ".png", subjects: both, draw: drawMask, needs: exact},
		{Name: "cutout", Title: "Cut-out (PNG)", Extension: ".png", draw: drawCutout, needs: imageio.Colour, IsCutout: true},
		{Name: "overlay", Title: "Overlay (PNG)", Extension: ".png", draw: drawOverlay, needs: imageio.Colour},
		{Name: "trimap", Title: "Trimap (PNG)", Extension: ".png", draw: drawTrimap, needs: exact},
		{Name: "instances", Title: "Numbered objects (16-bit)", Extension: ".png",
			subjects: both, draw: drawInstances, needs: numbers | imageio.Deep},
		{Name: "coco", Title: "COCO, a mask for each label (JSON)", Extension: ".json", jointName: cocoName, newCollection: newCOCO},
		{Name: "coco-instances", Title: "COCO, polygons for each object (JSON)",
			Extension: ".json", jointName: cocoName, newCollection: newInstances},
		{Name: "labelme", Title: "labelme (JSON)", Extension: ".json", write: writeLabelme},
		{Name: "geojson", Title: "GeoJSON, for QuPath and QGIS", Extension: ".geojson", write: writeGeoJSON},
		{Name: "yolo", Title: "YOLO data set", jointName: "data.yaml", newCollection: newYOLO, IsDataSet: true},
		{Name: "voc", Title: "PASCAL VOC data set", jointName: "class_names.txt", newCollection: newVOC, IsDataSet: true},
		{Name: "svg", Title: "Outlines (SVG)", Extension: ".svg", write: writeSVG},
		{Name: "stl", Title: "Surface (STL)", Extension: ".stl", subjects: volumes, write: writeSTL, NeedsField: true},
		{Name: "field", Title: "Soft field u (NumPy)", Extension: ".npy", subjects: both, write: writeField, NeedsField: true},
		{Name: "stats", Title: "Measurements (CSV)", Extension: ".csv", subjects: both, write: writeStats, newCollection: newTable},
		{Name: "table", Title: "Measurements, all in one table (CSV)", Extension: ".csv",
			subjects: both, jointName: "measurements.csv", newCollection: newTable},
		{Name: "imagej-roi", Title: "ImageJ ROIs (zip)", Extension: ".zip", write: writeROIs},
		{Name: "project", Title: "Scribblecut project", Extension: project.Extension, subjects: both, write: writeProject, AllPages: true},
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

// For returns the first format with a name's extension, or for an image or any other name the default.
func For(path string) Format {
	k := slices.IndexFunc(Formats(), func(f Format) bool { return f.draw == nil && !f.IsDataSet && f.hasOwnExtension(path) })
	if k < 0 || imageio.HasImageName(path) || imageio.HasVolumeName(path) {
		k = 0
	}
	return Formats()[k]
}

// Names lists the formats' names.
func Names() (names []string) {
	for _, f := range Formats() {
		names = append(names, f.Name)
	}
	return names
}

func (f Format) hasOwnExtension(path string) bool {
	return strings.EqualFold(safefile.Extension(path), f.Extension)
}

// Takes reports whether a name has an extension that says something for this format, if only a refusal.
func (f Format) Takes(path string) bool {
	return f.hasOwnExtension(path) || f.draw != nil && (imageio.HasImageName(path) || imageio.HasVolumeName(path))
}

// IsJoint reports whether a folder's results all go into one file.
func (f Format) IsJoint() bool { return f.jointName != "" }

// Suits reports whether the format can hold a result of this source.
func (f Format) Suits(source *document.Source) bool {
	return f.subjects == both || (f.subjects == volumes) == source.IsVolume()
}

// CheckSource is Suits with an error that says what would do.
func (f Format) CheckSource(source *document.Source) error {
	switch {
	case f.Suits(source):
		return nil
	case f.subjects == volumes:
		return fmt.Errorf("the format %s is for volumes; a stack becomes one with --volume", f.Name)
	}
	var names []string
	for _, other := range Formats() {
		if other.Suits(source) {
			names = append(names, other.Name)
		}
	}
	return fmt.Errorf("the format %s cannot hold a volume; choose from %s", f.Name, strings.Join(names, ", "))
}

// ExtensionFor is the usual ending for a source's result.
func (f Format) ExtensionFor(source *document.Source) string {
	if f.draw != nil && (source.IsVolume() || imageio.HasVolumeName(source.Name) && f.subjects == both) {
		return imageio.VolumeExtension(source.Name)
	}
	return f.Extension
}

// Check refuses a name whose kind of image file can hold no result of this format.
func (f Format) Check(path string) error {
	if f.draw != nil && f.subjects == both && imageio.HasVolumeName(path) {
		return nil
	}
	if f.draw != nil {
		_, err := imageio.EncoderFor(path, f.needs)
		return err
	}
	if imageio.HasImageName(path) && !f.hasOwnExtension(path) {
		return fmt.Errorf("%s: the format %s is no %s image; choose another name", path, f.Name, safefile.Extension(path))
	}
	return nil
}

// Save writes a result to a file, whole or not at all.
func (f Format) Save(ctx context.Context, path string, r *segment.Result, options Options) error {
	if err := cmp.Or(f.CheckSource(r.Source), f.Check(path)); err != nil {
		return err
	}
	options.target = path
	switch {
	case f.draw != nil:
		picture, err := f.draw(ctx, r, options)
		if err != nil {
			return err
		}
		return savePicture(ctx, path, picture, f.needs, r.State)
	case f.write != nil:
		return safefile.Write(ctx, path, func(w io.Writer) error { return f.write(ctx, w, r, options) })
	}
	all := f.newCollection(nil)
	if err := all.add(ctx, Item{Result: r, Name: r.Source.Name}); err != nil {
		return err
	}
	return safefile.Write(ctx, path, all.write)
}

func writeAnimation(ctx context.Context, w io.Writer, r *segment.Result, options Options) error {
	return options.Animate(ctx, w, r.State)
}

func writeField(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	size := r.Source.VolumeSize()
	shape := []int{len(r.IDs), size[2], size[1], size[0]}
	if !r.Source.IsVolume() {
		shape = slices.Delete(shape, 1, 2)
	}
	return npy.Encode(w, npy.Array{Shape: shape, Values: r.Field})
}

func writeProject(_ context.Context, w io.Writer, r *segment.Result, _ Options) error {
	state := r.State
	if record := r.Record(); record != nil {
		state.Result = record
	}
	return project.Project{State: state}.Encode(w)
}
