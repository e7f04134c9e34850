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

// A Batch writes the results of many images: a file for each in one folder,
// or for COCO one file for all.
type Batch struct {
	format  Format
	options Options
	target  string
	inputs  map[int64][]string // by size, so that few need comparing
	taken   map[string]string
	coco    coco
}

// NewBatch prepares to write into the folder target; for COCO, target may also
// name the JSON file. None of the inputs will be overwritten.
func NewBatch(target string, format Format, options Options, inputs []string) (*Batch, error) {
	b := &Batch{format: format, options: options, target: target, inputs: map[int64][]string{}, taken: map[string]string{}}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil {
			b.inputs[info.Size()] = append(b.inputs[info.Size()], input)
		}
	}
	if b.joint() && strings.EqualFold(filepath.Ext(target), ".json") && !safefile.IsDir(target) {
		target = filepath.Dir(target)
	} else if b.joint() {
		b.target = filepath.Join(target, "annotations.json")
	}
	return b, safefile.Named(target, os.MkdirAll(target, 0o777))
}

func (b *Batch) joint() bool { return b.format.Name == "coco" }

// Path returns the file that the result for an input goes to.
func (b *Batch) Path(input string) string {
	if b.joint() {
		return b.target
	}
	return filepath.Join(b.target, b.format.FileName(input))
}

// Add writes the result for one input; imagePath is as in Options.
func (b *Batch) Add(ctx context.Context, input, imagePath string, r *segment.Result) error {
	if b.joint() {
		b.coco.add(r)
		return nil
	}
	path := b.Path(input)
	if other, taken := b.taken[path]; taken {
		return fmt.Errorf("%s: its result would replace that of %s, which has the same stem; rename one", input, other)
	}
	if info, err := os.Stat(path); err == nil {
		if err := safefile.Spare(path, b.inputs[info.Size()]...); err != nil {
			return err
		}
	}
	b.taken[path], b.options.ImagePath = input, imagePath
	return b.format.Save(ctx, path, r, b.options)
}

// Finish writes what all images share.
func (b *Batch) Finish(ctx context.Context) error {
	if len(b.coco.Images) == 0 {
		return nil
	}
	return safefile.Write(ctx, b.target, b.coco.write)
}
