package solver

import (
	"sort"

	"scribblecut/internal/parallel"
	"scribblecut/solver/internal/kernel"
)

const (
	maxDepth    = 16   // stages in one pass through the cache
	blockChunks = 128  // chunks, over all labels, that a stage does before the next takes over
	shareChunks = 1024 // least work, in chunks times stages, that is worth a thread
)

// A chunkList is a set of chunks in row order.
type chunkList struct {
	chunks []kernel.Chunk
	start  []int // row y is chunks[start[y]:start[y+1]]
}

func (l *chunkList) rows(from, to int) []kernel.Chunk {
	if from >= to {
		return nil
	}
	return l.chunks[l.start[from]:l.start[to]]
}

// A sweeper runs a sequence of stages over a chunk list, with exactly the
// result of running each stage on all rows before the next.
//
// A stage needs the one before it only one row ahead. So each thread takes a
// band and runs the stages as a wavefront, each a row behind the last, while
// the rows are in its cache. Every stage stays a row further from the band's
// ends; the triangles this leaves between the bands are done afterwards.
type sweeper struct {
	team parallel.Team

	grid      *grid
	list      *chunkList
	stages    []kernel.Func
	bounds    []int
	triangles bool
}

func (w *sweeper) apply(g *grid, list *chunkList, f kernel.Func) {
	w.stages = append(w.stages[:0], f)
	w.run(g, list)
}

func (w *sweeper) iterate(g *grid, iterations int) {
	for iterations > 0 {
		w.stages = w.stages[:0]
		for ; iterations > 0 && len(w.stages) < maxDepth; iterations-- {
			w.stages = append(w.stages, g.scheme.stages...)
		}
		w.run(g, &g.tiles.active)
	}
}

func (w *sweeper) run(g *grid, list *chunkList) {
	w.grid, w.list = g, list
	w.split()
	bands := len(w.bounds) - 1
	w.triangles = false
	w.team.Run(w, bands, g.threads)
	if len(w.stages) > 1 {
		w.triangles = true
		w.team.Run(w, bands-1, g.threads)
	}
}

// split finds bands of equal work, each tall enough to hold its triangles.
func (w *sweeper) split() {
	height, total, depth := w.grid.height, len(w.list.chunks), len(w.stages)
	bands := min(parallel.Threads(w.grid.threads), total*w.grid.Labels*depth/shareChunks)
	w.bounds = append(w.bounds[:0], 0)
	for band := 1; band < bands; band++ {
		y := max(sort.SearchInts(w.list.start, band*total/bands), w.bounds[band-1]+2*depth)
		if y > height-depth {
			break
		}
		w.bounds = append(w.bounds, y)
	}
	w.bounds = append(w.bounds, height)
}

// Do runs one band or one triangle.
func (w *sweeper) Do(part int) {
	args, top, bottom := &w.grid.Args, w.bounds[part], w.bounds[part+1]
	if w.triangles {
		for lag, stage := range w.stages {
			stage(args, w.list.rows(bottom-lag, bottom+lag))
		}
		return
	}
	end := bottom
	if bottom == w.grid.height {
		end += len(w.stages) - 1
	}
	for from := top; from < end; {
		to := from + 1
		for to < bottom && (w.list.start[to]-w.list.start[from])*args.Labels < blockChunks {
			to++
		}
		if to == bottom {
			to = end
		}
		for lag, stage := range w.stages {
			first := top
			if top > 0 {
				first += lag
			}
			stage(args, w.list.rows(max(from-lag, first), min(to-lag, bottom)))
		}
		from = to
	}
}
