package cli

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"scribblecut/app/batch"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/internal/listing"
	"scribblecut/app/project"
	"scribblecut/internal/safefile"
)

func (s *segmenter) folder(ctx context.Context, folder string, job batch.Job) (err error) {
	if s.problemFolder != "" {
		return wrongCallf("--save-problem takes one image, not a folder")
	}
	job.Requests, err = s.requestsIn(folder)
	if err != nil {
		return err
	}

	bar := s.progressBar(len(job.Requests))
	failed := map[int]bool{}
	err = job.Run(ctx, func(o batch.Outcome) {
		_ = bar.Clear() // a bar that cannot be drawn stops no work
		if err := s.tell(o); err != nil {
			s.sayf("%v", err)
			failed[o.Index] = true
		}
		_ = bar.Set(o.Index + 1)
	})
	s.tellImported()
	if err != nil || len(failed) == 0 {
		return err
	}
	return fmt.Errorf("%d of %d files failed; the rest were done", len(failed), len(job.Requests))
}

// requestsIn asks for a folder's projects, and for its images if the flags give them marks.
func (s *segmenter) requestsIn(folder string) (requests []input.Request, err error) {
	names, err := s.namesIn(folder)
	switch {
	case err != nil:
		return nil, err
	case len(names) == 0 && s.needsScribbles():
		return nil, wrongCallf("%s has no projects, and images need --scribbles, --box or --phases, or else --prior or --model", folder)
	case len(names) == 0:
		return nil, fmt.Errorf("%s: there are no images in this folder", folder)
	}

	usual := s.request("")
	if err := usual.Priors.Check(); err != nil {
		return nil, err
	}
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return usual.Priors.IsMaskIn(folder, name) }) {
		request := usual
		request.Path, request.Name = filepath.Join(folder, name), name
		if project.HasProjectName(name) {
			request.Scribbles, request.Priors = input.Pairing{}, input.Pairing{} // it has its own
		}
		requests = append(requests, request)
	}
	return requests, nil
}

// namesIn says so if it leaves subfolders out. Those that the flags name hold no input.
func (s *segmenter) namesIn(folder string) ([]string, error) {
	withImages := !s.needsScribbles()
	wanted := func(name string) bool {
		return withImages && (imageio.HasImageName(name) || s.volume && imageio.HasVolumeName(name)) || project.HasProjectName(name)
	}
	holdsInput := func(path string) bool {
		isThis := func(other string) bool { return safefile.Same(path, other) }
		named := slices.ContainsFunc([]string{s.output, s.scribbles, s.trimap, s.prior}, isThis)
		return !named && !project.IsConflicts(path) && (!withImages || project.HoldsNoWork(path))
	}
	if s.recursive {
		return listing.Tree(folder, wanted, holdsInput)
	}

	names, err := listing.List(folder, wanted)
	all, _ := listing.Tree(folder, wanted, holdsInput) // what cannot be listed is not worth a word
	if len(all) > len(names) {
		s.sayf("%d files in subfolders of %s are skipped, such as %s; --recursive takes them", len(all)-len(names), folder, all[len(names)])
	}
	return names, err
}

// progressBar draws on a terminal only, so that logs stay clean.
func (p Program) progressBar(total int) *progressbar.ProgressBar {
	file, isFile := p.Stderr.(*os.File)
	return progressbar.NewOptions(total,
		progressbar.OptionSetWriter(p.Stderr),
		progressbar.OptionShowCount(),
		progressbar.OptionClearOnFinish(),
		progressbar.OptionSetRenderBlankState(true),
		progressbar.OptionSetVisibility(isFile && term.IsTerminal(int(file.Fd()))))
}
