package workspace

import (
	"sync"

	"scribblecut/internal/guard"
)

// A lane does slow work away from the workspace's goroutine, in the order given.
// Tests put in lanes that they step by hand.
type lane interface {
	// run does work, and afterwards calls done on the workspace's goroutine.
	run(work func() error, done func(error))

	// wait returns when all work is done; some calls of done may not have been made.
	wait()
}

// lanes keeps slow work of one kind from holding up another.
type lanes struct {
	saves, reads, autosaves, exports, network lane
}

func newLanes(post func(func())) lanes {
	return lanes{&queue{post: post}, &queue{post: post}, &queue{post: post}, &queue{post: post}, &queue{post: post}}
}

// A queue is a lane in which each piece of work waits for the one before it.
type queue struct {
	post    func(func())
	last    chan struct{} // closed when the newest work is done
	running sync.WaitGroup
}

func (q *queue) run(work func() error, done func(error)) {
	previous := q.last
	finished := make(chan struct{})
	q.last = finished

	q.running.Go(func() {
		defer close(finished)
		if previous != nil {
			<-previous
		}
		err := guard.Run(work)
		q.post(func() { done(err) })
	})
}

func (q *queue) wait() { q.running.Wait() }
