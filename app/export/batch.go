package export

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// An Item is one result of a batch.
type Item struct {
	*segment.Result
	Name      string // the image's path within its folder
	Stem      string // that of its result, without an extension
	ImagePath string // as in Options
}

// ImageName returns the name of an image, or of the one that a project such as a.png.scribblecut is named after.
func ImageName(name string) string {
	inner := strings.TrimSuffix(name, safefile.Extension(name))
	if project.HasProjectName(name) && imageio.HasImageName(inner) {
		return inner
	}
	return name
}

// Stems names the results for some files. Where two would share a name, the later keeps its extension in it.
func Stems(names []string) (stems []string) {
	taken := map[string]bool{}
	for _, name := range names {
		image := ImageName(name)
		stem := strings.TrimSuffix(image, safefile.Extension(image))
		for _, longer := range []string{image, name} {
			if taken[strings.ToLower(stem)] {
				stem = longer
			}
		}
		taken[strings.ToLower(stem)] = true
		stems = append(stems, stem)
	}
	return stems
}

// A Batch writes results, and never over a source or over one another.
type Batch struct {
	format  Format
	options Options
	sources *safefile.Sources

	folder     string
	file       string     // the one file for everything, if there is only one
	collection collection // what that file will hold, for a joint format
	collected  bool

	written safefile.Sources
	splits  map[string]string // by stem, for a data set that has any
	told    map[string]bool   // the losses
}

// NewBatch prepares to write a file for each result into the folder target. A
// joint format such as COCO makes one file for all, which target may also name.
func NewBatch(target string, format Format, options Options, sources *safefile.Sources) *Batch {
	b := &Batch{format: format, options: options, sources: sources, folder: target}
	namesTheFile := !format.IsDataSet && format.hasOwnExtension(target) && !safefile.IsDir(target)
	switch {
	case format.newCollection == nil, format.write != nil && !namesTheFile:
		return b
	case namesTheFile:
		b.file = target
		b.folder = filepath.Dir(target)
	default:
		b.file = filepath.Join(target, format.jointName)
	}
	b.collection = format.newCollection(b)
	return b
}

// NewSingle is NewBatch for one result and the file that it goes to.
func NewSingle(path string, format Format, options Options, sources *safefile.Sources) *Batch {
	if format.IsDataSet {
		return NewBatch(path, format, options, sources)
	}
	return &Batch{format: format, options: options, sources: sources, file: path}
}

// Begin makes the folder, and refuses early what would fail only at the end.
func (b *Batch) Begin() error {
	if err := b.sources.Spare(b.file); err != nil {
		return err
	}
	if b.folder == "" {
		return b.format.Check(b.file)
	}
	if set, ok := b.collection.(dataSet); ok {
		if err := set.resume(); err != nil {
			return err
		}
	}
	return safefile.Named(b.folder, os.MkdirAll(b.folder, 0o777))
}

// Replaces lists the files that are there already, and that the result for an image would be written over.
func (b *Batch) Replaces(stem, imagePath string) (paths []string) {
	paths = []string{b.Path(stem, nil)}
	if b.file == "" && b.format.draw != nil && imageio.HasVolumeName(imagePath) {
		paths = []string{filepath.Join(b.folder, stem+imageio.VolumeExtension(imagePath))}
	}
	set, isDataSet := b.collection.(dataSet)
	if isDataSet { // its lists are added to
		paths = nil
		for _, name := range set.filesOf(stem) {
			paths = append(paths, filepath.Join(b.folder, name))
		}
	}
	return slices.DeleteFunc(paths, func(path string) bool {
		return !safefile.Exists(path) || isDataSet && sameContent(path, imagePath)
	})
}

func sameContent(a, b string) bool {
	first, err := safefile.FingerprintAt(a)
	second, _ := safefile.FingerprintAt(b)
	return err == nil && first == second
}

// Path returns the file that a result with this stem goes to. The source may be nil if it is not known yet.
func (b *Batch) Path(stem string, source *document.Source) string {
	if b.file != "" {
		return b.file
	}
	if source == nil {
		return filepath.Join(b.folder, stem+b.format.Extension)
	}
	return filepath.Join(b.folder, stem+b.format.ExtensionFor(source))
}

// Admit returns an error if a result may not be written to path.
func (b *Batch) Admit(path string) error {
	if b.written.Has(path) {
		return fmt.Errorf("its result would replace %s, which is that of another file; rename one", path)
	}
	return b.sources.Spare(path)
}

// Add writes a result.
func (b *Batch) Add(ctx context.Context, item Item) error {
	if b.collection != nil {
		err := b.collection.add(ctx, item)
		b.collected = b.collected || err == nil
		return err
	}
	options := b.options
	options.ImagePath = item.ImagePath
	return b.put(b.Path(item.Stem, item.Source), func(path string) error { return b.format.Save(ctx, path, item.Result, options) })
}

// put saves one file, and makes the folders on its way.
func (b *Batch) put(path string, save func(path string) error) error {
	if err := b.Admit(path); err != nil {
		return err
	}
	if b.folder != "" {
		_ = os.MkdirAll(filepath.Dir(path), 0o777) // the write that follows tells what is wrong
	}
	if err := save(path); err != nil {
		return err
	}
	b.written.Add(path)
	return nil
}

// write is put for a file within the batch's folder.
func (b *Batch) write(ctx context.Context, name string, fill func(io.Writer) error) error {
	return b.put(filepath.Join(b.folder, name), func(path string) error { return safefile.Write(ctx, path, fill) })
}

// Finish writes what all images share.
func (b *Batch) Finish(ctx context.Context) error {
	if !b.collected {
		return nil
	}
	if set, ok := b.collection.(dataSet); ok {
		if err := set.finish(ctx); err != nil {
			return err
		}
	}
	return safefile.Write(ctx, b.file, b.collection.write)
}
