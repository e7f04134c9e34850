// Package batch segments many files and writes their results, for the segment command and for "Export all".
package batch

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"scribblecut/app/animation"
	"scribblecut/app/annotation"
	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/internal/limits"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
	"scribblecut/solver"
)

// ErrDiverged is the error for a solve that left no result.
var ErrDiverged = errors.New("the solver diverged; try the default c or tau, or smaller costs")

// A Job segments files and writes their results. It is both the segment command
// and the window's "Export all".
type Job struct {
	Requests []input.Request
	Target   string // a folder, as for export.NewBatch
	OneFile  bool   // Target is the file for the one request
	OnePage  bool   // a stack gives one result, as with OneFile
	Format   export.Format
	Options  export.Options
	Threads  int
	Changed  input.ImageChoice

	// Measure has a project's marks solved even if its saved result stands, for the outcome's summary alone.
	Measure bool

	Recogniser input.Recogniser // nil leaves each project with what it has stored

	// BeforeSolving, if not nil, sees each state. Whatever it writes must spare the sources.
	BeforeSolving func(document.State, *safefile.Sources) error

	// Members is set in a window, whose requests are a folder's images and not its projects.
	Members *project.Folder
}

// An Outcome is what became of one page, or of a file that could not be read.
type Outcome struct {
	Input string
	Index int      // of its request
	Notes []string // what the user should know, even if all went well
	Err   error

	Imported annotation.Tally

	Start           time.Time
	segment.Summary // the zero value if nothing was solved
}

// A jobRun is a job under way.
type jobRun struct {
	Job
	reader  input.Reader
	sources *safefile.Sources
	batch   *export.Batch
	stems   []string // of each request's results
}

func (j Job) prepare() *jobRun {
	j.Options.Animate = animation.On(j.Threads)
	run := &jobRun{Job: j, sources: j.sources()}
	var names []string
	for _, request := range j.Requests {
		names = append(names, request.NameInFolder())
	}
	run.stems = export.Stems(names)
	if j.OneFile {
		run.batch = export.NewSingle(j.Target, j.Format, j.Options, run.sources)
	} else {
		run.batch = export.NewBatch(j.Target, j.Format, j.Options, run.sources)
	}
	run.batch.Expect(run.stems)
	return run
}

func (j Job) sources() *safefile.Sources {
	if j.Members == nil {
		return input.SourcesOf(j.Requests...)
	}
	return input.FolderSources(*j.Members)
}

// Run goes on after a file that fails, and reports each outcome. Its own error
// is one that concerns them all.
func (j Job) Run(ctx context.Context, report func(Outcome)) error {
	run := j.prepare()
	if err := run.batch.Begin(); err != nil {
		return err
	}

	run.runAll(ctx, report)
	if ctx.Err() != nil {
		return ctx.Err()
	}
	return run.batch.Finish(ctx)
}

// read opens a piece's file, and lists the pages that get a result.
func (r *jobRun) read(ctx context.Context, p *piece) (o input.Opened, pages []int, err error) {
	request := r.Requests[p.Index]
	o, err = r.open(request)
	p.Notes, p.Imported = o.Notes, o.Imported
	if err == nil {
		err = o.Mend(ctx, r.Threads)
	}
	if err != nil {
		return o, nil, err
	}
	pages = r.pagesOf(request, o.Marked().Numbers())
	if len(pages) == 1 && o.Source.Pages > 1 && r.Members == nil {
		p.Notes = append(p.Notes, o.PageNote(request.Path))
	}
	return o, pages, nil
}

// pagesOf lists the pages that get a result, or just 0 for the one that is open.
func (j Job) pagesOf(request input.Request, marked []int) []int {
	if len(marked) < 2 || j.OneFile || j.OnePage || j.Format.AllPages || request.Page > 0 {
		return []int{0}
	}
	return marked
}

func (r *jobRun) open(request input.Request) (o input.Opened, err error) {
	if r.Members != nil {
		o, err = r.reader.ReadMember(*r.Members, request.Name, project.DefaultShared())
	} else {
		o, err = r.reader.ReadFile(request)
	}
	if err != nil {
		return o, err
	}
	warning, err := o.ChooseImage(r.Changed)
	if err != nil {
		return o, err
	}
	if warning != "" {
		o.Notes = append(o.Notes, warning)
	}
	return o.ChangedBy(request)
}

// turnTo makes a piece ready to solve one page, or for 0 the one that is open.
func (r *jobRun) turnTo(ctx context.Context, p *piece, o input.Opened, page int) (err error) {
	p.name, p.state = p.Input, o.State
	if page > 0 {
		p.name = fmt.Sprintf("%s, page %d", p.Input, page)
		p.state, err = p.state.Turned(page)
		if err != nil {
			return safefile.Named(p.name, err)
		}
	}
	source := p.state.Source
	p.item = export.Item{Stem: r.stemOf(p.Index, page), ImagePath: r.imagePathOf(o)}
	p.item.Name = filepath.Join(filepath.Dir(r.Requests[p.Index].NameInFolder()), source.Name)
	if err := cmp.Or(r.Format.CheckSource(source), r.sources.Spare(r.batch.Path(p.item.Stem, source))); err != nil {
		return safefile.Named(p.name, err)
	}
	p.state, err = input.Recognise(ctx, r.Recogniser, p.state)
	if err != nil || r.BeforeSolving == nil {
		return err
	}
	return r.BeforeSolving(p.state, r.sources)
}

func (r *jobRun) solve(ctx context.Context, p *piece, threads int) error {
	run, err := segment.Run(ctx, p.state, threads)
	if err != nil {
		return safefile.Named(p.name, err)
	}
	p.Summary = run.Summary
	if run.Report.Status == solver.Diverged {
		return safefile.Named(p.name, ErrDiverged)
	}
	p.item.Result = run.Result(run.Report, r.Format.NeedsField)
	if run.Saved && r.Measure {
		if afresh, err := segment.Run(ctx, p.state.WithoutResults(), threads); err == nil { // the result needs none of it
			p.Summary = afresh.Summary
			p.Saved = true
		}
	}
	return nil
}

func (r *jobRun) write(ctx context.Context, p *piece) error {
	limits.Reclaim(len(p.item.Map)) // the solver's planes
	if err := r.batch.Admit(r.batch.Path(p.item.Stem, p.state.Source)); err != nil {
		return safefile.Named(p.name, err)
	}
	err := r.batch.Add(ctx, p.item)
	if err == nil {
		p.Notes = append(p.Notes, r.batch.NewLosses(p.item)...)
	}
	return err
}

// stemOf adds a page above 0, for a stack that has several results.
func (r *jobRun) stemOf(request, page int) string {
	if page > 0 {
		return fmt.Sprint(r.stems[request], "-page", page)
	}
	return r.stems[request]
}

// imagePathOf is the file that an export may refer to in place of embedding the image.
func (r *jobRun) imagePathOf(o input.Opened) string {
	givenAsProject := o.ProjectPath != "" && r.Members == nil
	if givenAsProject || o.Changed != nil {
		return ""
	}
	return o.ImagePath
}

// Existing lists the files that Run would replace, by their paths within the target.
func (j Job) Existing() (names []string) {
	run := j.prepare()
	for k, request := range j.Requests {
		summary, _ := project.Summarise(j.Members.ProjectPath(request.Name)) // no project has no pages
		for _, page := range j.pagesOf(request, summary.Pages) {
			for _, path := range run.batch.Replaces(run.stemOf(k, page), request.Path) {
				name, _ := filepath.Rel(j.Target, path)
				names = append(names, cmp.Or(strings.TrimPrefix(name, "."), filepath.Base(path)))
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(names)))
}
