package network

import (
	"context"
	"crypto/md5"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"
	"path"
	"path/filepath"
	"time"

	"scribblecut/internal/safefile"
)

// An Offer is a model that can be downloaded. This is the only code that goes online.
type Offer struct {
	URL  string
	Size int64
	MD5  string // the only kind of checksum that rembg publishes
}

// ISNet is rembg's general model.
var ISNet = Offer{
	URL:  "https://github.com/danielgatis/rembg/releases/download/v0.0.0/isnet-general-use.onnx",
	Size: 178_648_008,
	MD5:  "fc16ebd8b0c10d971d3513d564d01e29",
}

// Name is that of the file.
func (o Offer) Name() string { return path.Base(o.URL) }

// Download puts the model in a folder, whole and checked or not at all, and returns its path.
func (o Offer) Download(ctx context.Context, folder string, progress func(share float64)) (string, error) {
	const patience = time.Minute // without a byte
	watched, giveUp := context.WithCancelCause(ctx)
	defer giveUp(nil)
	stalled := time.AfterFunc(patience, func() { giveUp(errors.New("the server has stopped answering")) })
	defer stalled.Stop()

	target := filepath.Join(folder, o.Name())
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return "", safefile.Named(folder, err)
	}
	var failure error // kept apart, since it is no fault of the disk
	err := safefile.Write(ctx, target, func(file io.Writer) error {
		failure = o.fetch(watched, file, func(share float64) {
			stalled.Reset(patience)
			progress(share)
		})
		return failure
	})
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case failure != nil:
		return "", fmt.Errorf("%s was not downloaded: %w", o.Name(), failure)
	}
	return target, err
}

func (o Offer) fetch(ctx context.Context, file io.Writer, progress func(float64)) error {
	const piece = 256 << 10
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, o.URL, nil)
	if err != nil {
		return err
	}
	response, err := http.DefaultClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	if response.StatusCode != http.StatusOK {
		return fmt.Errorf("the server answered %s", response.Status)
	}

	sum := md5.New()
	for done := int64(0); done < o.Size; {
		n, err := io.CopyN(io.MultiWriter(file, sum), response.Body, min(piece, o.Size-done))
		if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
			return errors.New("the transfer ended early")
		}
		if err != nil {
			return err
		}
		done += n
		progress(float64(done) / float64(o.Size))
	}
	if hex.EncodeToString(sum.Sum(nil)) != o.MD5 {
		return errors.New("its checksum is not the published one")
	}
	return nil
}
