package segment

import (
	"math"
	"slices"

	"scribblecut/app/document"
	"scribblecut/solver/cost"
)

// UsesRecognition reports whether a network's belief would count. It knows one
// object from the background, and gives way to a prior that the user has brought.
func UsesRecognition(state document.State) bool {
	objects := slices.DeleteFunc(state.Scribbles.Used(), func(id uint8) bool { return id == document.Background })
	classified := state.Settings.Similar == 1 && !state.Histogram && (taughtIn(state) != nil || len(state.Scribbles.Used()) > 1)
	return !classified && !state.Source.IsVolume() && state.Prior == nil &&
		state.Picked == nil && state.Settings.Phases == 0 && len(objects) <= 1
}

// priorIn is the saved result that is being mended, or else the object that is picked, or else the prior that was brought, or nil.
func priorIn(state document.State) *document.Prior {
	if state.MendsResult() {
		return state.Result.AsPrior()
	}
	if state.Picked != nil {
		return state.Picked.AsPrior(state.Source.Size())
	}
	return state.Prior
}

func isRecognised(state document.State) bool {
	return state.Recognised != nil && UsesRecognition(state)
}

func samePriors(a, b *Job) bool {
	return priorIn(a.State) == priorIn(b.State) && a.Recognised == b.Recognised &&
		isMending(a.State) == isMending(b.State) && slices.Equal(a.IDs, b.IDs)
}

// priorsOf returns a job's priors, with its labels in the solver's order.
func priorsOf(job *Job) []cost.Prior {
	switch {
	case priorIn(job.State) != nil:
		p := cost.Prior{Firm: isMending(job.State)}
		for _, id := range job.IDs {
			p.Labels = append(p.Labels, probabilityOf(priorIn(job.State), id, len(job.IDs)))
		}
		return []cost.Prior{p}
	case !isRecognised(job.State):
		return nil
	}

	forObject := func(plane *document.Plane) []*cost.Image {
		labels := make([]*cost.Image, len(job.IDs))
		labels[1-job.marks.Background] = through(plane, share)
		return labels
	}
	priors := []cost.Prior{{Labels: forObject(job.Recognised.Whole)}}
	if job.Recognised.CloseUp != nil {
		priors = append(priors, cost.Prior{Labels: forObject(job.Recognised.CloseUp), Area: job.Recognised.Area})
	}
	return priors
}

// probabilityOf returns what a prior gives one of some labels.
func probabilityOf(p *document.Prior, id uint8, labels int) *cost.Image {
	switch {
	case labels == 2 && id == document.Background:
		return nil // the object's is enough
	case p.Map != nil:
		return through(p.Map, func(found uint8) float32 {
			switch found {
			case id:
				return 1
			case 0:
				return 1 / float32(labels)
			}
			return 0
		})
	case p.Probabilities[id] != nil:
		return through(p.Probabilities[id], share)
	case id == document.Background && len(p.Probabilities) == 1:
		return through(p.Probabilities[p.Labels()[0]], func(level uint8) float32 { return 1 - share(level) })
	}
	return &cost.Image{Width: 1, Height: 1, Channels: 1, Row: func(_ int, dst []float32) { dst[0] = 0 }}
}

func share(level uint8) float32 { return float32(level) / math.MaxUint8 }

// through reads a plane with each value turned into a probability.
func through(plane *document.Plane, probability func(uint8) float32) *cost.Image {
	var table [256]float32
	for v := range table {
		table[v] = probability(uint8(v))
	}
	size := plane.Rect.Size()
	return &cost.Image{Width: size.X, Height: size.Y, Channels: 1, Row: func(y int, dst []float32) {
		for x, v := range plane.Pix[y*size.X:][:size.X] {
			dst[x] = table[v]
		}
	}}
}
