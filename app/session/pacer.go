package session

import (
	"math"
	"time"
)

const frameTime = time.Second / 30

// A pacer spreads a solve over a span of time. The iteration count grows by the
// same factor in every frame, which gives most of the time to the early
// iterations, where the picture changes most.
type pacer struct {
	span    time.Duration
	elapsed time.Duration // as the user saw it: a stall does not count
	last    time.Time     // of the last frame
}

// next returns the count to have reached in the next frame, and how long to show that frame.
func (p *pacer) next(done int, gap, tolerance float64) (goal int, hold time.Duration) {
	const longestHold, overtimeGrowth = 3 * frameTime, 1.5
	if !p.last.IsZero() {
		p.elapsed += min(time.Since(p.last), longestHold)
	}
	p.last = time.Now()
	if done == 0 {
		return 1, frameTime
	}

	left := p.span - p.elapsed
	total := expectedLength(done, gap, tolerance)
	growth := overtimeGrowth
	if left > frameTime {
		growth = min(math.Pow(total/float64(done), float64(frameTime)/float64(left)), overtimeGrowth)
	}
	goal = max(int(float64(done)*growth), done+1)

	// A solve of a few iterations shows each for longer.
	perIteration := time.Duration(float64(left) / max(total-float64(done), 1))
	return goal, min(max(perIteration, frameTime), longestHold)
}

// expectedLength guesses the iterations that a solve takes, from how the gap usually falls.
func expectedLength(done int, gap, tolerance float64) float64 {
	const decayPower, usualTolerance, widestGap = 1.5, 1e-3, 10
	if tolerance <= 0 {
		tolerance = usualTolerance
	}
	if !(gap < widestGap) { // NaN too
		gap = widestGap
	}
	return float64(done) * math.Pow(max(gap/tolerance, 1), 1/decayPower)
}
