package solver

import (
	"context"
	"math"
	"slices"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/plane"
	"scribblecut/internal/tiled"
	"scribblecut/internal/vector"
	"scribblecut/solver/internal/kernel"
)

// A loader reads a problem into the full-size grid.
type loader struct {
	*grid
	problem *tiled.Problem
	idle    chan *stripReader
}

// A stripReader is what one goroutine needs for that.
type stripReader struct {
	*grid
	costs   tiled.CostReader
	weights tiled.WeightReader

	planes, lows, highs [][]float32 // a row of the costs as they are stored, and their range in each column of a strip
	least               []float32
	found               []tiled.Bound
	marks               tileSet
}

func newLoader(g *grid, problem *tiled.Problem) *loader {
	const mostIdle = 64
	return &loader{g, problem, make(chan *stripReader, mostIdle)}
}

// borrow returns a reader that no other goroutine has, and what gives it back.
func (l *loader) borrow() (r *stripReader, giveBack func()) {
	select {
	case r = <-l.idle:
	default:
		r = &stripReader{grid: l.grid, costs: l.problem.Costs.Reader(), weights: l.problem.WeightReader()}
		rows := slices.Collect(slices.Chunk(make([]float32, (3*l.Labels+1)*l.columns*kernel.Lanes), l.columns*kernel.Lanes))
		r.least, r.planes, r.lows, r.highs = rows[0], rows[1:][:l.Labels], rows[1+l.Labels:][:l.Labels], rows[1+2*l.Labels:]
		r.found, r.marks = make([]tiled.Bound, l.columns), make(tileSet, l.words)
	}
	return r, func() {
		select {
		case l.idle <- r:
		default:
		}
	}
}

func (l *loader) eachStrip(tiles int, visit func(r *stripReader, strip int)) {
	l.shareStrips(tiles, func() (func(int), func()) {
		r, giveBack := l.borrow()
		return func(strip int) { visit(r, strip) }, giveBack
	})
}

// survey bounds the changed tiles, and gives the held ones their new costs.
// It reads only those, and the tiles that the source cannot bound.
func (l *loader) survey(ctx context.Context, withWeights bool) {
	l.eachStrip(l.changed.count(), func(r *stripReader, strip int) {
		if ctx.Err() == nil && l.stripOf(l.changed, strip).count() > 0 {
			r.survey(strip, withWeights)
		}
	})
	l.floorTotal = sum(l.floors)
}

// sum adds in a fixed order, whatever the threads.
func sum(values []float64) (total float64) {
	for _, value := range values {
		total += value
	}
	return total
}

func (r *stripReader) survey(strip int, withWeights bool) {
	first, held, changed := strip*r.stride[1], r.stripOf(r.held, strip), r.stripOf(r.changed, strip)
	r.costs.Bound(r.stripArea(strip), r.found)
	clear(r.marks)
	for column := range changed.members() {
		r.floors[first+column] = 0
		if held.has(column) || !r.found[column].Proves() {
			r.marks.include(column)
		}
	}
	for from, to := range r.marks.runs() {
		r.scan(strip, from, to)
	}
	for column := range changed.members() {
		r.relabel(first+column, r.found[column])
	}
	if withWeights {
		r.fillWeights(strip, held)
	}
}

// scan reads some tiles of a strip, and finds their exact bounds.
func (r *stripReader) scan(strip, from, to int) {
	run, first := r.runOf(from, to), strip*r.stride[1]
	n := run.To - run.From
	r.eachRowIn(strip, func(row, chunk int) {
		run.Y = row
		r.readCosts(run)
		for label, costs := range r.planes {
			r.keep(first+from, chunk, r.costPlane(label), costs[:n])
			if chunk == 0 {
				copy(r.lows[label], costs[:n])
				copy(r.highs[label], costs[:n])
				continue
			}
			vector.Min(r.lows[label][:n], r.lows[label], costs)
			vector.Max(r.highs[label][:n], r.highs[label], costs)
		}
		if vector.Largest(r.least[:n]) != 0 {
			for x, cost := range r.least[:n] {
				r.floors[first+from+x/kernel.Lanes] += float64(cost)
			}
		}
	})
	for column := from; column < to; column++ {
		left := (column - from) * kernel.Lanes
		r.found[column] = r.exactBound(left, min(left+kernel.Lanes, n))
	}
}

func (g *grid) runOf(from, to int) ndimage.Run {
	return ndimage.Run{From: from * kernel.Lanes, To: min(to*kernel.Lanes, g.width)}
}

// readCosts sets planes and least.
func (r *stripReader) readCosts(run ndimage.Run) {
	costs, least := r.costs.Read(run), r.least[:run.To-run.From]
	vector.Min(least, costs[0], costs[1])
	if r.labels == 2 {
		vector.Mix(r.planes[0][:len(least)], costs[0], costs[1], 1, -1)
		return
	}
	for _, row := range costs[2:] {
		vector.Min(least, least, row)
	}
	for label, row := range costs {
		vector.Mix(r.planes[label][:len(least)], row, least, 1, -1)
	}
}

// exactBound is that of some columns of lows and highs.
func (r *stripReader) exactBound(from, to int) (bound tiled.Bound) {
	if r.labels == 2 {
		if r.lows[0][from] > 0 {
			return tiled.Bound{Label: 1, Margin: max(vector.Lowest(r.lows[0][from:to]), 0)}
		}
		return tiled.Bound{Label: 0, Margin: max(-vector.Highest(r.highs[0][from:to]), 0)}
	}
	cheapest := slices.IndexFunc(r.highs, func(highs []float32) bool { return highs[from] == 0 })
	if cheapest < 0 {
		return bound
	}
	bound = tiled.Bound{Label: uint8(cheapest), Margin: math.MaxFloat32}
	for label, lows := range r.lows {
		if label != cheapest {
			bound.Margin = min(bound.Margin, vector.Lowest(lows[from:to]))
		}
	}
	return bound
}

// keep stores a row of values in those of the tiles from one on that are held.
func (g *grid) keep(tile, chunk, plane int, values []float32) {
	for ; len(values) > 0; tile, values = tile+1, values[min(kernel.Lanes, len(values)):] {
		switch slot := g.slots[tile]; {
		case int(slot) <= g.labels:
		case len(values) < kernel.Lanes:
			copy(g.line(slot, chunk, plane)[:], values)
		default:
			copyLine(g.line(slot, chunk, plane), (*line)(values))
		}
	}
}

// fill gives some held tiles their costs and weights.
func (l *loader) fill(tiles tileSet) {
	l.eachStrip(tiles.count(), func(r *stripReader, strip int) {
		r.fillCosts(strip, l.stripOf(tiles, strip))
		r.fillWeights(strip, l.stripOf(tiles, strip))
	})
}

func (r *stripReader) fillCosts(strip int, tiles tileSet) {
	for from, to := range tiles.runs() {
		run := r.runOf(from, to)
		r.eachRowIn(strip, func(row, chunk int) {
			run.Y = row
			r.readCosts(run)
			for label, costs := range r.planes {
				r.keep(strip*r.stride[1]+from, chunk, r.costPlane(label), costs[:run.To-run.From])
			}
		})
	}
}

func (r *stripReader) fillWeights(strip int, tiles tileSet) {
	for from, to := range tiles.runs() {
		run := r.runOf(from, to)
		r.eachRowIn(strip, func(row, chunk int) {
			run.Y = row
			r.keep(strip*r.stride[1]+from, chunk, weightPlane, r.weights(run))
		})
	}
}

// sampleWeight is the mean weight on a sparse lattice of pixels.
func (l *loader) sampleWeight() float64 {
	r, giveBack := l.borrow()
	defer giveBack()
	var total, count float64
	l.eachSample(func(x, row int) {
		total += float64(r.weights(ndimage.Run{Y: row, From: x, To: x + 1})[0])
		count++
	})
	return total / count
}

// followFloor keeps the plain iteration's source and sink flows as they are, although they are stored less each pixel's least cost.
func (l *loader) followFloor() {
	if l.floor == nil && !slices.ContainsFunc(l.floors, func(total float64) bool { return total != 0 }) {
		return
	}
	if l.floor == nil {
		l.floor = plane.New(l.cells())
	}
	l.eachStrip(l.tileCount(), func(r *stripReader, strip int) {
		l.eachRowIn(strip, func(row, chunk int) {
			r.readCosts(ndimage.Run{Y: row, To: l.width})
			floor := l.floor[row*l.width:][:l.width]
			for x, before := range floor {
				slot := l.slots[strip*l.stride[1]+x/kernel.Lanes]
				l.line(slot, chunk, sourcePlane)[x%kernel.Lanes] += before - r.least[x]
				for label := range l.Labels {
					l.line(slot, chunk, l.sinkPlane(label))[x%kernel.Lanes] += before - r.least[x]
				}
			}
			copy(floor, r.least)
		})
	})
}
