package solver

import (
	"sort"

	"scribblecut/internal/parallel"
	"scribblecut/solver/internal/kernel"
)

const (
	leastDepth, maxDepth = 8, 20     // stages in one pass through the cache
	cacheBytes           = 4 << 20   // about a core's share of the last level
	blockBytes           = 128 << 10 // what a stage does before the next takes over
	leastBlock           = 4         // layers that it does, at least
	shareChunks          = 8192      // least work, in chunks times stages, that is worth a thread
)

// A sweeper runs a sequence of stages over lists of tiles, with exactly the
// result of running each stage on all rows before the next.
//
// A stage needs the one before it only one row ahead. So each thread takes a
// band and runs the stages as a wavefront, each a row behind the last, while
// the rows are in its cache. Every stage stays a row further from the band's
// ends; the triangles this leaves between the bands are done afterwards.
type sweeper struct {
	team parallel.Team

	grid      *grid
	list      *tileList // that of the last stage, by which the work is divided
	stages    []stage
	bounds    []int
	triangles bool
}

type stage struct {
	kernel kernel.Func
	list   *tileList
}

// add queues a kernel for the next run.
func (w *sweeper) add(f kernel.Func, list *tileList) { w.stages = append(w.stages, stage{f, list}) }

// queue adds iterations of the active tiles. The last of them wait for the
// next run, so that a measurement can share their pass through the cache.
func (w *sweeper) queue(g *grid, iterations int) {
	depth := g.stagesInCache()
	for range iterations {
		if len(w.stages) >= depth {
			w.run(g)
		}
		for _, f := range g.scheme.stages {
			w.add(f, g.active)
		}
	}
	if iterations > 0 && g.scheme.closing != nil {
		w.stages[len(w.stages)-1].kernel = g.scheme.closing
	}
}

// layerBytes is what one layer of a tile has in all planes.
func (g *grid) layerBytes() int { return 4 * g.planes * g.tileCells() / g.Layers }

// stagesInCache is how many stages can follow each other, a row apart, before the first one's rows have left the cache.
func (g *grid) stagesInCache() int {
	first, widest := g.active.first, 1
	for slab, next := range first[1:] {
		widest = max(widest, next-first[slab])
	}
	return min(max(cacheBytes/(widest*g.layerBytes())-leastBlock, leastDepth), maxDepth)
}

func (w *sweeper) run(g *grid) {
	w.grid, w.list = g, w.stages[len(w.stages)-1].list
	w.split()
	bands := len(w.bounds) - 1
	w.triangles = false
	w.team.Run(w, bands, g.threads)
	if len(w.stages) > 1 {
		w.triangles = true
		w.team.Run(w, bands-1, g.threads)
	}
	w.stages = w.stages[:0]
}

// split finds bands of equal work, each tall enough to hold its triangles.
func (w *sweeper) split() {
	g, depth := w.grid, len(w.stages)
	height, total := g.layers(), w.list.workBefore(g.layers())
	bands := min(parallel.Threads(g.threads), len(w.list.tiles)*g.tileChunks()*g.Labels*depth/shareChunks)
	w.bounds = append(w.bounds[:0], 0)
	for band := 1; band < bands; band++ {
		y := max(w.layerAfter(band*total/bands), w.bounds[band-1]+2*depth)
		if y > height-depth {
			break
		}
		w.bounds = append(w.bounds, y)
	}
	w.bounds = append(w.bounds, height)
}

// layerAfter finds the first layer that has at least so much work before it, or the end.
func (w *sweeper) layerAfter(work int) int {
	return sort.Search(w.grid.layers(), func(layer int) bool { return w.list.workBefore(layer) >= work })
}

// Do runs one band or one triangle.
func (w *sweeper) Do(part int) {
	args, top, bottom := &w.grid.Args, w.bounds[part], w.bounds[part+1]
	if w.triangles {
		for lag, stage := range w.stages {
			stage.list.run(stage.kernel, args, bottom-lag, bottom+lag)
		}
		return
	}
	end := bottom
	if bottom == w.grid.layers() {
		end += len(w.stages) - 1
	}
	block := blockBytes / w.grid.layerBytes()
	for from := top; from < end; {
		to := max(w.layerAfter(w.list.workBefore(from)+block), from+leastBlock)
		if to >= bottom {
			to = end
		}
		for lag, stage := range w.stages {
			first := top
			if top > 0 {
				first += lag
			}
			stage.list.run(stage.kernel, args, max(from-lag, first), min(to-lag, bottom))
		}
		from = to
	}
}
