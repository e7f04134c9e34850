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
	parts   int32
	failure atomic.Pointer[error]

	unclaimed, unfinished atomic.Int32
	helpers, mostHelpers  atomic.Int32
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
	t.job, t.parts = job, int32(parts)
	t.mostHelpers.Store(int32(threads - 1))
	t.unfinished.Store(t.parts)
	t.unclaimed.Store(t.parts)
	notice := post(t, threads-1)
	for t.claim() {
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

// claim does one part, and reports whether there was any left.
func (t *Team) claim() bool {
	left := t.unclaimed.Load()
	if left <= 0 {
		return false
	}
	if t.unclaimed.CompareAndSwap(left, left-1) {
		t.do(int(t.parts - left))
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
