package export

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/internal/safefile"
)

// A dataSet is a collection in a folder that may hold an earlier export, which it adds to.
type dataSet interface {
	collection

	// resume reads the lists that are there.
	resume() error

	// filesOf lists the files within the folder that one image's result may go to.
	filesOf(stem string) []string
}

// classesOf numbers an item's labels. New names are written at once, so that the files
// of an export that is cut short still have their meaning.
func (b *Batch) classesOf(ctx context.Context, item Item, all *classes) ([256]int, error) {
	known := len(all.names)
	numbers := all.number(item.Labels, classOfLabel)
	if len(all.names) == known {
		return numbers, nil
	}
	return numbers, safefile.Write(ctx, b.file, b.collection.write)
}

// putImage copies the image, if every reader will see it as we do and it has one
// of some extensions. Otherwise it writes it anew, with the first.
func (b *Batch) putImage(ctx context.Context, stem string, source *document.Source, extensions ...string) error {
	extension := imageio.ExtensionOf(source.Data)
	asItIs := slices.Contains(extensions, extension) && !source.Irregular && !source.Deep() && !source.Composite
	if !asItIs {
		extension = extensions[0]
	}
	path := filepath.Join(b.folder, stem+extension)
	there, _ := safefile.FingerprintAt(path) // there may be nothing yet
	switch {
	case asItIs && there == safefile.FingerprintOf(source.Data):
		return nil
	case asItIs:
		return b.write(ctx, stem+extension, safefile.Bytes(source.Data))
	}
	return b.put(path, func(path string) error {
		encode, err := imageio.EncoderFor(path, 0)
		if err != nil {
			return err
		}
		return safefile.Write(ctx, path, func(w io.Writer) error { return encode(w, source.Display, imageio.Tags{DPI: source.DPI}) })
	})
}
