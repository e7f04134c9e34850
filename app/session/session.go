// Package session solves in the background: edits go in, frames come out.
package session

import (
	"context"
	"errors"
	"image"
	"sync"

	"scribblecut/app/document"
	"scribblecut/app/segment"
	"scribblecut/internal/mailbox"
)

// Controls say how the iteration is played and what the frames show.
type Controls struct {
	Paused       bool
	Watch        bool // spread each solve over about a second, unless Pace is set
	Pace         int  // iterations a frame, each the paper's exact one; 0 leaves it to the session
	Layer        Layer
	Measurements bool // count the objects, whatever the job
	Hover        Dab  // one that is not painted yet, whose result is shown while nothing else is
}

// orders is everything asked of the worker. Newer orders replace older ones.
type orders struct {
	state document.State
	image context.Context // ends when the state's image is no longer wanted
	Controls
	seen     image.Rectangle // the part of the image that is on screen
	steps    int
	restart  bool
	hurry    bool // this solve is not to be watched
	requests []request
}

type request struct {
	withField bool
	reply     chan reply
}

type reply struct {
	result *segment.Result
	err    error
}

// A Session owns one goroutine, which sleeps whenever there is nothing to do.
// Only Await and Close block.
type Session struct {
	frames mailbox.Box[*Frame]
	wake   mailbox.Box[struct{}]
	ctx    context.Context
	stop   context.CancelFunc
	done   chan struct{}

	mu        sync.Mutex
	orders    orders
	interrupt context.CancelFunc // ends a long burst that newer orders have made useless
	dropImage context.CancelFunc
}

// Start begins a session that solves on this many threads, or all for 0.
func Start(threads int) *Session { return start(&worker{engine: segment.Engine{Threads: threads}}) }

func start(w *worker) *Session {
	s := &Session{frames: mailbox.New[*Frame](), wake: mailbox.New[struct{}](), done: make(chan struct{})}
	s.ctx, s.stop = context.WithCancel(context.Background())
	s.interrupt, s.dropImage = func() {}, func() {}
	w.Session = s
	go func() {
		defer close(s.done)
		defer close(s.frames)
		w.run(s.ctx)
	}()
	return s
}

// Frames delivers the newest frame; one that is not taken in time is dropped.
// It is closed by Close.
func (s *Session) Frames() <-chan *Frame { return s.frames }

// Close ends the session's goroutine.
func (s *Session) Close() {
	s.stop()
	<-s.done
}

func (s *Session) order(change func(*orders)) {
	s.mu.Lock()
	defer s.mu.Unlock()
	change(&s.orders)
	s.interrupt()
	s.wake.Put(struct{}{})
}

// take returns the orders, and a context that newer ones will end.
func (s *Session) take(parent context.Context) (orders, context.Context) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.wake.Take()
	s.interrupt()
	taken := s.orders
	s.orders = orders{state: taken.state, image: taken.image, Controls: taken.Controls, seen: taken.seen}
	ctx, interrupt := context.WithCancel(parent)
	s.interrupt = interrupt
	return taken, ctx
}

// Submit makes a state the one to solve.
func (s *Session) Submit(state document.State) { s.submit(state, false) }

// SubmitSolved is Submit for a state whose result the user sees already, so that there is nothing to watch.
func (s *Session) SubmitSolved(state document.State) { s.submit(state, true) }

func (s *Session) submit(state document.State, hurry bool) {
	s.order(func(o *orders) {
		o.hurry = hurry
		if state.Source != o.state.Source {
			s.dropImage()
			o.image, s.dropImage = context.WithCancel(s.ctx)
		}
		o.state = state
	})
}

// Control replaces the controls.
func (s *Session) Control(c Controls) { s.order(func(o *orders) { o.Controls = c }) }

// LookAt says which part of an image is on screen, so that a solve settles it first. It starts no work.
func (s *Session) LookAt(seen image.Rectangle) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.orders.seen = seen
}

// Step does one iteration of a paused session.
func (s *Session) Step() { s.order(func(o *orders) { o.steps++ }) }

// Restart forgets the solver's state.
func (s *Session) Restart() { s.order(func(o *orders) { o.restart = true }) }

// Await returns the full-size result once it has converged, and cuts short a solve
// that is being watched. If the session is paused or has a Pace, it returns
// what there is; the Report tells.
func (s *Session) Await(ctx context.Context, withField bool) (*segment.Result, error) {
	r := request{withField, make(chan reply, 1)}
	s.order(func(o *orders) { o.requests = append(o.requests, r) })
	select {
	case answer := <-r.reply:
		return answer.result, answer.err
	case <-ctx.Done():
		return nil, ctx.Err()
	case <-s.done:
		return nil, errors.New("the session has ended")
	}
}
