// Package parallel spreads loops over the processor's cores. A panic in a
// helper goroutine is raised again in the caller, where it can be reported.
package parallel

import (
	"fmt"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// A Job is work in independent, numbered parts.
type Job interface{ Do(part int) }

// A Team runs one job at a time without allocating. It borrows helpers, so it needs no Close. The zero value is ready.
type Team struct {
	job     Job
	failure atomic.Pointer[error]

	unclaimed            atomic.Uint64 // a span
	unfinished           atomic.Int32
	helpers, mostHelpers atomic.Int32
}

// spare counts the scheduler's threads that teams leave free.
var spare atomic.Int32

// MakeRoom gives the scheduler threads that teams leave free. Without them an
// interactive goroutine waits up to 10 ms for a busy team to be preempted.
func MakeRoom() {
	const room = 2
	if spare.CompareAndSwap(0, room) {
		runtime.GOMAXPROCS(runtime.GOMAXPROCS(0) + room)
	}
}

// Threads turns a requested thread count, 0 for all cores, into a usable one.
func Threads(requested int) int {
	cores := runtime.GOMAXPROCS(0) - int(spare.Load())
	if requested <= 0 || requested > cores {
		return cores
	}
	return requested
}

// Run does every part of the job on up to threads threads, and waits for them.
func (t *Team) Run(job Job, parts, threads int) {
	threads = min(Threads(threads), parts)
	if threads <= 1 {
		for part := range parts {
			job.Do(part)
		}
		return
	}
	t.job = job
	t.mostHelpers.Store(int32(threads - 1))
	t.unfinished.Store(int32(parts))
	t.unclaimed.Store(uint64(spanOf(0, parts)))
	notice := post(t, threads-1)
	for t.claim(fromFront) {
	}
	notice.Store(nil)
	for spins := 1; t.unfinished.Load() > 0; spins++ {
		if spins%4096 == 0 {
			runtime.Gosched()
		}
	}
	failure := t.failure.Swap(nil)
	if failure != nil {
		panic(*failure)
	}
}

// A span is the parts from one to before another, in one word.
type span uint64

func spanOf(from, to int) span      { return span(from)<<32 | span(to) }
func (s span) ends() (from, to int) { return int(s >> 32), int(uint32(s)) }

func (t *Team) hasWork() bool {
	from, to := span(t.unclaimed.Load()).ends()
	return from < to
}

// The caller takes parts from the front and its helpers from the back. So from one
// job to the next a core keeps to the same half of an image, which is still in its cache.
const fromFront, fromBack = false, true

// claim does one part, and reports whether there was any left.
func (t *Team) claim(last bool) bool {
	left := t.unclaimed.Load()
	from, to := span(left).ends()
	if from >= to {
		return false
	}
	part, rest := from, spanOf(from+1, to)
	if last {
		part, rest = to-1, spanOf(from, to-1)
	}
	if t.unclaimed.CompareAndSwap(left, uint64(rest)) {
		t.do(part)
	}
	return true
}

func (t *Team) do(part int) {
	defer func() {
		cause := recover()
		if cause != nil {
			failure := fmt.Errorf("%v\n%s", cause, debug.Stack())
			t.failure.Store(&failure)
		}
		t.unfinished.Add(-1)
	}()
	t.job.Do(part)
}
