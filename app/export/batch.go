package export

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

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
}

// NewBatch prepares to write a file for each result into the folder target. A
// joint format such as COCO makes one file for all, which target may also name.
func NewBatch(target string, format Format, options Options, sources *safefile.Sources) *Batch {
	b := &Batch{format: format, options: options, sources: sources, folder: target}
	if format.newCollection == nil {
		return b
	}
	b.collection = format.newCollection()
	b.file = filepath.Join(target, format.jointName)
	if strings.EqualFold(filepath.Ext(target), format.Extension) && !safefile.IsDir(target) {
		b.file = target
		b.folder = filepath.Dir(target)
	}
	return b
}

// NewSingle is NewBatch for one result and the file that it goes to.
func NewSingle(path string, format Format, options Options, sources *safefile.Sources) *Batch {
	return &Batch{format: format, options: options, sources: sources, file: path}
}

// Begin makes the folder, and refuses early what would fail only at the end.
func (b *Batch) Begin() error {
	if err := b.sources.Spare(b.file); err != nil {
		return err
	}
	if b.folder == "" {
		return nil
	}
	return safefile.Named(b.folder, os.MkdirAll(b.folder, 0o777))
}

// Path returns the file that a result goes to; the arguments are those of FileName.
func (b *Batch) Path(input string, page int) string {
	if b.file != "" {
		return b.file
	}
	return filepath.Join(b.folder, b.format.FileName(input, page))
}

// Admit returns an error if a result may not be written to path.
func (b *Batch) Admit(path string) error {
	if b.written.Has(path) {
		return fmt.Errorf("its result would replace %s, which is that of a file with the same stem; rename one", path)
	}
	return b.sources.Spare(path)
}

// Add writes a result to a path that Admit allows; imagePath is as in Options.
func (b *Batch) Add(ctx context.Context, path, imagePath string, r *segment.Result) error {
	if b.collection != nil {
		b.collection.add(r)
		b.collected = true
		return nil
	}
	options := b.options
	options.ImagePath = imagePath
	if err := b.format.Save(ctx, path, r, options); err != nil {
		return err
	}
	b.written.Add(path)
	return nil
}

// Finish writes what all images share.
func (b *Batch) Finish(ctx context.Context) error {
	if !b.collected {
		return nil
	}
	return safefile.Write(ctx, b.file, b.collection.write)
}
