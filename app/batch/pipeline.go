package batch

import (
	"context"
	"time"

	"scribblecut/app/document"
	"scribblecut/app/export"
	"scribblecut/app/input"
	"scribblecut/app/internal/limits"
	"scribblecut/internal/guard"
	"scribblecut/internal/parallel"
)

// A job's files are read in order, solved side by side, and written in order. Small
// images keep the cores busier so, and the outputs are the same as one after the other.

// mostAtOnce is enough solves to keep up with one reader.
const mostAtOnce = 4

// A piece is one page on its way through a job, or a file that could not be read.
type piece struct {
	Outcome
	name  string // in errors
	state document.State
	item  export.Item

	busy   time.Duration // spent on it so far, without the waiting
	solved chan struct{} // closed once Err or the item's result is there
	gone   chan struct{} // closed once it has been written
}

// spend does a step, unless an earlier one has failed.
func (p *piece) spend(step func() error) {
	start := time.Now()
	if p.Err == nil {
		p.Err = guard.Run(step)
	}
	p.busy += time.Since(start)
}

// A pipeline is the state that the three stages share.
type pipeline struct {
	*jobRun
	queue   chan *piece
	cores   chan struct{} // a token for each stage that is computing
	pending []*piece      // those that may still hold memory, the oldest first
}

func (r *jobRun) runAll(ctx context.Context, report func(Outcome)) {
	lanes := min(parallel.Threads(r.Threads), mostAtOnce)
	line := &pipeline{jobRun: r, queue: make(chan *piece, 3*lanes), cores: make(chan struct{}, lanes)}
	go func() {
		defer close(line.queue)
		for k := 0; k < len(r.Requests) && ctx.Err() == nil; k++ {
			line.readFile(ctx, k)
		}
	}()
	for p := range line.queue {
		<-p.solved
		if ctx.Err() == nil {
			p.spend(func() error { return r.write(ctx, p) })
		}
		if ctx.Err() == nil {
			p.Start = time.Now().Add(-p.busy)
			report(p.Outcome)
		}
		p.state, p.item = document.State{}, export.Item{}
		close(p.gone)
	}
}

func (l *pipeline) compute(p *piece, step func() error) {
	l.cores <- struct{}{}
	p.spend(step)
	<-l.cores
}

func (l *pipeline) newPiece(index int) *piece {
	return &piece{Outcome: Outcome{Input: l.Requests[index].Path, Index: index}, solved: make(chan struct{}), gone: make(chan struct{})}
}

func (l *pipeline) readFile(ctx context.Context, index int) {
	var o input.Opened
	var pages []int
	p := l.newPiece(index)
	l.compute(p, func() (err error) {
		o, pages, err = l.read(ctx, p)
		return err
	})
	if p.Err != nil {
		pages = []int{0}
	}
	for n, page := range pages {
		if ctx.Err() != nil {
			return
		}
		if n > 0 {
			p = l.newPiece(index)
		}
		l.compute(p, func() error { return l.turnTo(ctx, p, o, page) })
		if n == len(pages)-1 {
			o = input.Opened{}
		}
		l.send(ctx, p, len(l.Requests) == 1 && len(pages) == 1)
	}
}

// send starts a piece's solve once there is room for it, and returns once there is room to read the next.
func (l *pipeline) send(ctx context.Context, p *piece, alone bool) {
	room := cap(l.queue)
	if p.Err == nil {
		room = min(room, limits.HowMany(p.state.Source.Size(), max(len(p.state.Labels), p.state.Settings.Phases)))
	}
	if alone || cap(l.cores) == 1 {
		room = 1
	}
	l.awaitAtMost(room - 1)
	l.pending = append(l.pending, p)
	l.queue <- p
	threads := parallel.Threads(l.Threads) / min(room, cap(l.cores))
	go func() {
		defer close(p.solved)
		l.compute(p, func() error { return l.solve(ctx, p, threads) })
	}()
	if room == 1 {
		l.awaitAtMost(0)
	}
}

func (l *pipeline) awaitAtMost(count int) {
	for ; len(l.pending) > count; l.pending = l.pending[1:] {
		<-l.pending[0].gone
	}
}
