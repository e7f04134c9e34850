package workspace

import (
	"context"
	"errors"
	"fmt"
	"image"
	"slices"

	"scribblecut/app/document"
	"scribblecut/app/imageio"
	"scribblecut/app/network"
	"scribblecut/app/project"
	"scribblecut/app/segment"
	"scribblecut/internal/safefile"
)

// A Recogniser says where the object is in an area of a picture. A network.Model is one.
type Recogniser interface {
	Recognise(ctx context.Context, picture *image.NRGBA, area image.Rectangle) (*image.Gray, error)
}

// Recognise waits for all that a window would get in the background.
func Recognise(ctx context.Context, r Recogniser, state document.State) (document.State, error) {
	if r == nil || !segment.UsesRecognition(state) {
		return state, nil
	}
	whole, err := look(ctx, r, state.Source, image.Rectangle{})
	seen := &document.Recognition{Whole: whole, Area: segment.CloseUp(state)}
	if err == nil && !seen.Area.Empty() {
		seen.CloseUp, err = look(ctx, r, state.Source, seen.Area)
	}
	state.Recognised = seen
	return state, err
}

// look takes an empty area for the whole page.
func look(ctx context.Context, r Recogniser, source *document.Source, area image.Rectangle) (*document.Plane, error) {
	if area.Empty() {
		area = source.Display.Rect
	}
	belief, err := r.Recognise(ctx, source.Display, area)
	if err != nil {
		return nil, err
	}
	return document.NewPlane(belief), nil
}

// recognition is a workspace's use of a network.
type recognition struct {
	recogniser Recogniser // nil while it is off
	running    *glance    // nil unless the network is at work
	recent     []sight    // the oldest first
	lookedOn   string     // the last image that it has looked ahead at
}

// A subject is what the network is asked about.
type subject struct {
	content safefile.Fingerprint
	page    int
	area    image.Rectangle
}

type sight struct {
	subject
	belief *document.Plane
}

// A glance is a run of the network. One that looks ahead knows only the path.
type glance struct {
	subject
	path   string
	cancel context.CancelFunc
}

// UseRecogniser turns recognition on for this image and those that follow, or with nil off.
func (w *Workspace) UseRecogniser(r Recogniser) {
	w.stopLooking()
	if w.eyes.recogniser != r {
		w.eyes = recognition{recogniser: r, running: w.eyes.running}
	}
	if w.editable() {
		w.open.recognises = true
		w.open.recognisedFor = document.Marks{}
		if r == nil && w.open.Recognised != nil {
			w.setRecognised(nil)
			w.edit(func(d *document.Document) { d.Accepted = false })
		}
	}
	w.settle()
}

func (w *Workspace) stopLooking() {
	if w.eyes.running != nil {
		w.eyes.running.cancel()
	}
}

// meetNetwork leaves alone a project that was made without a network, whose
// result would change, and data that is no photo.
func (d *openDocument) meetNetwork() {
	madeWithout := d.projectPath != "" && d.Recognised == nil && len(d.saved.Marked()) > 0
	d.recognises = !madeWithout && !d.Source.Deep() && !d.Source.Composite && !d.Source.IsVolume() && d.Source.Pages == 1
	if d.Recognised != nil {
		d.recognisedFor = d.Marks
	}
}

func (w *Workspace) recognising() bool { return w.eyes.recogniser != nil && w.open.recognises }

// recognise takes the open page one step nearer to having all its beliefs. It is called again after each.
func (w *Workspace) recognise() {
	if !w.editable() || w.departure != nil || w.eyes.recogniser == nil {
		return
	}
	d := w.open
	upToDate := d.Recognised != nil && d.Scribbles == d.recognisedFor.Scribbles && d.Box == d.recognisedFor.Box
	if upToDate || !d.recognises || !segment.UsesRecognition(d.State) {
		w.lookAhead()
		return
	}

	wanted := subject{content: d.content(), page: d.Source.Page}
	if d.Recognised != nil {
		wanted.area = segment.CloseUp(d.State)
	}
	k := slices.IndexFunc(w.eyes.recent, func(s sight) bool { return s.subject == wanted })
	switch {
	case d.Recognised != nil && wanted.area == d.Recognised.Area:
		d.recognisedFor = d.Marks
	case d.Recognised != nil && wanted.area.Empty():
		w.setRecognised(&document.Recognition{Whole: d.Recognised.Whole})
	case k < 0:
		w.lookAt(wanted)
		return
	case d.Recognised == nil:
		w.setRecognised(&document.Recognition{Whole: w.eyes.recent[k].belief})
	default:
		w.setRecognised(&document.Recognition{Whole: d.Recognised.Whole, CloseUp: w.eyes.recent[k].belief, Area: wanted.area})
	}
	w.recognise()
}

func (d *openDocument) content() safefile.Fingerprint {
	if d.fingerprinted != d.Source.File {
		d.fingerprinted = d.Source.File
		d.fingerprint = safefile.FingerprintOf(d.Source.Data)
	}
	return d.fingerprint
}

// setRecognised is no undo step, and on its own no work to save.
func (w *Workspace) setRecognised(r *document.Recognition) {
	d := w.open
	if d.store == nil && !d.dirty() {
		d.saved.Recognised = r
	}
	d.Recognise(r)
	w.keepUnsaved()
}

func (w *Workspace) lookAt(wanted subject) {
	running, source := w.eyes.running, w.open.Source
	switch {
	case running == nil:
		w.glance(&glance{subject: wanted}, func() (*document.Source, error) { return source, nil })
	case running.subject != wanted && (running.path == "" || running.path != w.open.imagePath):
		running.cancel()
	}
}

// lookAhead gets a folder's next image ready, unless it has work.
func (w *Workspace) lookAhead() {
	if w.folder == nil || w.eyes.running != nil || !w.open.recognises && w.open.Source.Deep() {
		return
	}
	v := w.folder.view
	next := v.Current + 1
	if next == len(v.Names) || v.Started[next] || w.eyes.lookedOn == v.ImagePath(v.Names[next]) {
		return
	}
	path := v.ImagePath(v.Names[next])
	w.glance(&glance{path: path}, func() (*document.Source, error) {
		stored, err := project.Open(path, 0, imageio.ByChannel)
		if err != nil {
			return nil, errUnreadable
		}
		return stored.Source, nil
	})
}

var errUnreadable = errors.New("opening it will tell why it cannot be read")

func (w *Workspace) glance(g *glance, read func() (*document.Source, error)) {
	const mostKept = 6
	ctx, cancel := context.WithCancel(w.ctx)
	g.cancel = cancel
	w.eyes.running = g
	r, seen := w.eyes.recogniser, sight{subject: g.subject}

	w.background(w.lanes.network, func() error {
		source, err := read()
		if err != nil {
			return err
		}
		seen.content, seen.page = safefile.FingerprintOf(source.Data), source.Page
		seen.belief, err = look(ctx, r, source, seen.area)
		return err
	}, func(err error) {
		cancel()
		w.eyes.running = nil
		if errors.Is(err, context.Canceled) || r != w.eyes.recogniser {
			return
		}
		if g.path != "" {
			w.eyes.lookedOn = g.path
		}
		if err == nil {
			w.eyes.recent = append(w.eyes.recent[max(len(w.eyes.recent)-mostKept, 0):], seen)
		} else if !errors.Is(err, errUnreadable) {
			w.eyes.recogniser = nil
			w.tell("Objects cannot be recognised", fmt.Sprintf("%v.\n\nEverything else works, and your strokes are unchanged.", err))
		}
	})
}

// Download fetches a model, and hands its path to then. The user must have agreed.
func (w *Workspace) Download(offer network.Offer, folder string, then func(path string)) {
	var path string
	w.startTask("Downloading "+offer.Name(), func(ctx context.Context, progress func(float64)) (err error) {
		path, err = offer.Download(ctx, folder, progress)
		return err
	}, func(err error) {
		if err != nil {
			w.fail(err)
		} else {
			then(path)
		}
	})
	w.settle()
}
