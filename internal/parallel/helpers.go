package parallel

import (
	"sync/atomic"
	"time"
)

// linger is how long an idle helper waits for more work before it ends.
// Waking a sleeping thread takes longer than many of the solver's jobs.
const linger = 500 * time.Microsecond

// All teams share the helpers: one that lingered for its own team would keep a core from the next.
var (
	board [16]atomic.Pointer[Team] // the teams that have work
	idle  atomic.Int32             // helpers without any, started or not
)

// post asks for helpers, and returns where. If the board is full, the team works alone.
func post(t *Team, helpers int) *atomic.Pointer[Team] {
	for k := range board {
		if !board[k].CompareAndSwap(nil, t) {
			continue
		}
		for range helpers - int(idle.Load()) {
			idle.Add(1)
			go serve()
		}
		return &board[k]
	}
	return new(atomic.Pointer[Team])
}

func serve() {
	for since := time.Now(); time.Since(since) < linger; {
		if helpAny() {
			since = time.Now()
		}
	}
	idle.Add(-1) // a team that counted on this helper just now does that job alone
}

func helpAny() (helped bool) {
	for k := range board {
		t := board[k].Load()
		if t == nil || !t.hasWork() {
			continue
		}
		if t.helpers.Add(1) <= t.mostHelpers.Load() {
			idle.Add(-1)
			for t.claim(fromBack) {
			}
			idle.Add(1)
			helped = true
		}
		t.helpers.Add(-1)
	}
	return helped
}
