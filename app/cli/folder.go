package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"scribblecut/app/export"
	"scribblecut/app/imageio"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/guard"
	"scribblecut/internal/safefile"
)

// A pairing finds an image's scribble file in a folder, by stem.
type pairing struct {
	folder string
	byStem map[string][]string
	paths  []string
	err    error
}

func newPairing(folder string) pairing {
	names, err := project.List(folder, imageio.HasImageName)
	p := pairing{folder: folder, byStem: map[string][]string{}, err: err}
	for _, name := range names {
		path := filepath.Join(folder, name)
		p.byStem[safefile.Stem(name)], p.paths = append(p.byStem[safefile.Stem(name)], path), append(p.paths, path)
	}
	return p
}

func (p pairing) find(input string) (string, error) {
	found := slices.DeleteFunc(slices.Clone(p.byStem[safefile.Stem(input)]), func(path string) bool { return safefile.Spare(path, input) != nil })
	switch {
	case p.err != nil:
		return "", p.err
	case len(found) == 0:
		return "", fmt.Errorf("%s: there is no scribble file named %s.* in %s", input, safefile.Stem(input), p.folder)
	case len(found) > 1:
		return "", fmt.Errorf("%s: it has several scribble files: %s", input, strings.Join(found, ", "))
	}
	return found[0], nil
}

func (s *segmenter) folder(ctx context.Context, folder string) error {
	if s.problemFolder != "" {
		return wrongCallf("--save-problem takes one image, not a folder")
	}
	inputs, err := project.List(folder, func(name string) bool {
		return imageio.HasImageName(name) && !s.needsScribbles() || project.HasProjectName(name)
	})
	switch {
	case err != nil:
		return err
	case len(inputs) == 0 && s.needsScribbles():
		return wrongCallf("%s has no projects, and images need --scribbles, --box or --phases", folder)
	case len(inputs) == 0:
		return fmt.Errorf("%s: there are no images in this folder", folder)
	}
	for k, name := range inputs {
		inputs[k] = filepath.Join(folder, name)
	}
	var pairs pairing
	if safefile.IsDir(s.scribbles) {
		pairs = newPairing(s.scribbles)
	}
	batch, err := export.NewBatch(s.output, s.format, s.export, slices.Concat(inputs, pairs.paths, []string{s.scribbles}))
	if err != nil {
		return err
	}
	bar, failed := s.progressBar(len(inputs)), 0
	for _, input := range inputs {
		err := guard.Run(func() error { return s.member(ctx, input, pairs, batch) })
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			_ = bar.Clear() // a bar that cannot be drawn stops no work
			s.sayf("%v", err)
			failed++
		}
		_ = bar.Add(1)
	}
	if err := batch.Finish(ctx); err != nil || failed == 0 {
		return err
	}
	return fmt.Errorf("%d of %d files failed; the rest were done", failed, len(inputs))
}

func (s *segmenter) member(ctx context.Context, input string, pairs pairing, batch *export.Batch) (err error) {
	scribbles := s.scribbles
	if project.HasProjectName(input) {
		scribbles = ""
	} else if pairs.folder != "" {
		if scribbles, err = pairs.find(input); err != nil {
			return err
		}
	}
	return s.one(ctx, input, scribbles, func(r *segment.Result, imagePath string) error { return batch.Add(ctx, input, imagePath, r) })
}

// progressBar draws on a terminal only, so that logs stay clean.
func (p Program) progressBar(total int) *progressbar.ProgressBar {
	file, ok := p.Stderr.(*os.File)
	return progressbar.NewOptions(total, progressbar.OptionSetWriter(p.Stderr), progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true), progressbar.OptionSetVisibility(ok && term.IsTerminal(int(file.Fd()))))
}
