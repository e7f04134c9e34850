package export

import (
	"context"
	"io"
	"path/filepath"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/prior"
	"scribblecut/internal/safefile"
)

// A dataSet is a collection in a folder that may hold an earlier export, which it adds to.
type dataSet interface {
	collection

	// resume reads the lists that are there.
	resume() error

	// finish writes what needs all images, but for the main list.
	finish(context.Context) error

	// filesOf lists the files within the folder that one image's result may go to.
	filesOf(stem string) []string
}

// classesOf numbers an item's labels. New names are written at once, so that the files
// of an export that is cut short still have their meaning.
func (b *Batch) classesOf(ctx context.Context, item Item, all *classes) ([256]int, error) {
	known, first := len(all.names), document.DefaultLabel(document.Foreground)
	if item.Provenance.Any().Format == prior.VOC && item.Labels.Get(first.ID) == first && !slices.Contains(item.IDs, first.ID) {
		result := *item.Result // the set's first class has a name already
		result.Labels, item.Result = item.Labels.Without(first.ID), &result
	}
	numbers := all.number(masksFirst(item.Labels), classOfLabel)
	if len(all.names) == known {
		return numbers, nil
	}
	return numbers, safefile.Write(ctx, b.file, b.collection.write)
}

// masksFirst lets the labels that came with a class's number keep it.
func masksFirst(labels document.Labels) document.Labels {
	isOwn := func(label document.Label) bool { return label.Class == 0 }
	imported := slices.DeleteFunc(slices.Clone(labels), isOwn)
	return append(imported, slices.DeleteFunc(slices.Clone(labels), func(label document.Label) bool { return !isOwn(label) })...)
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
