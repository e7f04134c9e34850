package workspace

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/input"
	"scribblecut/app/network"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// recognition is a workspace's use of a network.
type recognition struct {
	w          *Workspace
	recogniser input.Recogniser // nil while it is off
	running    *inference       // nil unless the network is at work
	recent     []cachedBelief   // the oldest first
	prefetched string           // the last image that it has looked ahead at
}

// A subject is what the network is asked about.
type subject struct {
	content safefile.Fingerprint
	page    int
	area    image.Rectangle
}

type cachedBelief struct {
	subject
	belief *document.Plane
}

// An inference is a run of the network. One that looks ahead knows only the path.
type inference struct {
	subject
	path   string
	cancel context.CancelFunc
}

// UseRecogniser turns recognition on for this image and those that follow, or with nil off.
func (rn *recognition) UseRecogniser(r input.Recogniser) {
	rn.cancelInference()
	if rn.recogniser != r {
		*rn = recognition{w: rn.w, recogniser: r, running: rn.running}
	}
	if rn.w.editable() {
		rn.w.open.recognises = true
		rn.w.open.recognisedFor = document.Marks{}
		if r == nil && rn.w.open.Recognised != nil {
			rn.setRecognised(nil)
			rn.w.edit(func(d *document.Document) { d.Accepted = false })
		}
	}
	rn.w.settle()
}

func (rn *recognition) cancelInference() {
	if rn.running != nil {
		rn.running.cancel()
	}
}

// meetNetwork leaves alone a project that was made without a network, whose
// result would change, and data that is no photo.
func (d *openDocument) meetNetwork() {
	madeWithout := d.ProjectPath != "" && d.Recognised == nil && len(d.saved.Marked()) > 0
	d.recognises = !madeWithout && !d.Source.Deep() && !d.Source.Composite && !d.Source.IsVolume() && d.Source.Pages == 1
	if d.Recognised != nil {
		d.recognisedFor = d.Marks
	}
}

func (rn *recognition) recognising() bool { return rn.recogniser != nil && rn.w.open.recognises }

// recognise takes the open page one step nearer to having all its beliefs. It is called again after each.
func (rn *recognition) recognise() {
	if !rn.w.editable() || rn.w.departure != nil || rn.recogniser == nil {
		return
	}
	d := rn.w.open
	upToDate := d.Recognised != nil && d.Scribbles == d.recognisedFor.Scribbles && d.Box == d.recognisedFor.Box
	if upToDate || !d.recognises || !segment.UsesRecognition(d.State) {
		rn.prefetch()
		return
	}

	wanted := subject{content: d.content(), page: d.Source.Page}
	if d.Recognised != nil {
		wanted.area = segment.CloseUp(d.State)
	}
	k := slices.IndexFunc(rn.recent, func(s cachedBelief) bool { return s.subject == wanted })
	switch {
	case d.Recognised != nil && wanted.area == d.Recognised.Area:
		d.recognisedFor = d.Marks
	case d.Recognised != nil && wanted.area.Empty():
		rn.setRecognised(&document.Recognition{Whole: d.Recognised.Whole})
	case k < 0:
		rn.request(wanted)
		return
	case d.Recognised == nil:
		rn.setRecognised(&document.Recognition{Whole: rn.recent[k].belief})
	default:
		rn.setRecognised(&document.Recognition{Whole: d.Recognised.Whole, CloseUp: rn.recent[k].belief, Area: wanted.area})
	}
	rn.recognise()
}

func (d *openDocument) content() safefile.Fingerprint {
	if d.fingerprinted != d.Source.File {
		d.fingerprinted = d.Source.File
		d.fingerprint = safefile.FingerprintOf(d.Source.Data)
	}
	return d.fingerprint
}

// setRecognised is no undo step, and on its own no work to save.
func (rn *recognition) setRecognised(r *document.Recognition) {
	d := rn.w.open
	if d.store == nil && !d.dirty() {
		d.saved.Recognised = r
	}
	d.Recognise(r)
	rn.w.keepUnsaved()
}

func (rn *recognition) request(wanted subject) {
	running, source := rn.running, rn.w.open.Source
	switch {
	case running == nil:
		rn.inference(&inference{subject: wanted}, func() (*document.Source, error) { return source, nil })
	case running.subject != wanted && (running.path == "" || running.path != rn.w.open.ImagePath):
		running.cancel()
	}
}

// prefetch gets a folder's next image ready, unless it has work.
func (rn *recognition) prefetch() {
	if rn.w.folder == nil || rn.running != nil || !rn.w.open.recognises && rn.w.open.Source.Deep() {
		return
	}
	v := rn.w.folder.view
	next := v.Current + 1
	if next == len(v.Names) || v.Started[next] || rn.prefetched == v.ImagePath(v.Names[next]) {
		return
	}
	path := v.ImagePath(v.Names[next])
	rn.inference(&inference{path: path}, func() (*document.Source, error) {
		stored, err := project.Open(path, 0, imageio.ByChannel)
		if err != nil {
			return nil, errUnreadable
		}
		return stored.Source, nil
	})
}

var errUnreadable = errors.New("opening it will tell why it cannot be read")

func (rn *recognition) inference(g *inference, read func() (*document.Source, error)) {
	const mostKept = 6
	ctx, cancel := context.WithCancel(rn.w.ctx)
	g.cancel = cancel
	rn.running = g
	r, seen := rn.recogniser, cachedBelief{subject: g.subject}

	rn.w.background(rn.w.lanes.network, func() error {
		source, err := read()
		if err != nil {
			return err
		}
		seen.content, seen.page = safefile.FingerprintOf(source.Data), source.Page
		seen.belief, err = input.Infer(ctx, r, source, seen.area)
		return err
	}, func(err error) {
		cancel()
		rn.running = nil
		if errors.Is(err, context.Canceled) || r != rn.recogniser {
			return
		}
		if g.path != "" {
			rn.prefetched = g.path
		}
		if err == nil {
			rn.recent = append(rn.recent[max(len(rn.recent)-mostKept, 0):], seen)
		} else if !errors.Is(err, errUnreadable) {
			rn.recogniser = nil
			rn.w.tell("Objects cannot be recognised", fmt.Sprintf("%v.\n\nEverything else works, and your strokes are unchanged.", err))
		}
	})
}

// Download fetches a model, and hands its path to then. The user must have agreed.
func (rn *recognition) Download(offer network.Offer, folder string, then func(path string)) {
	var path string
	rn.w.startTask("Downloading "+offer.Name(), func(ctx context.Context, progress func(float64)) (err error) {
		path, err = offer.Download(ctx, folder, progress)
		return err
	}, func(err error) {
		if err != nil {
			rn.w.fail(err)
		} else {
			then(path)
		}
	})
	rn.w.settle()
}
