package regions

import "sync"

// Unreached is the distance of a region that no path starts at or leads to.
const Unreached = 1e9

// Distances lowers each region's distance to that of its shortest path from
// any other, where steps holds the cost of each link. Those beyond most may stay too long.
func (g *Graph) Distances(distance, steps []float32, most float32) {
	q := spareQueues.Get().(*queue)
	defer spareQueues.Put(q)
	q.perBucket, q.visits = (buckets-1)/most, append(q.visits[:0], visit{})
	for k, d := range distance {
		if d < most {
			q.push(d, int32(k))
		}
	}
	for bucket := range q.newest {
		for q.newest[bucket] != 0 {
			at := q.newest[bucket]
			q.newest[bucket] = 0
			for ; at != 0; at = q.visits[at].earlier {
				g.relax(q, q.visits[at], distance, steps, most)
			}
		}
	}
}

func (g *Graph) relax(q *queue, v visit, distance, steps []float32, most float32) {
	if v.distance > distance[v.region] {
		return
	}
	first, end := g.First[v.region], g.First[v.region+1]
	links := g.Links[first:end]
	for n, step := range steps[first:end] {
		to, next := links[n].To, v.distance+step
		if next < distance[to] && next < most {
			distance[to] = next
			q.push(next, to)
		}
	}
}

const buckets = 512

// A queue sorts visits only roughly, which is much quicker than a heap. A region
// that is visited too early is visited again, so the distances are still exact.
type queue struct {
	perBucket float32
	newest    [buckets]int32 // each bucket's, or 0
	visits    []visit        // the first is not used
}

// spareQueues are empty. A stroke needs a dozen, and new memory is slow to touch.
var spareQueues = sync.Pool{New: func() any { return new(queue) }}

type visit struct {
	distance        float32
	region, earlier int32 // the one before it in its bucket
}

func (q *queue) push(distance float32, region int32) {
	bucket := &q.newest[int(distance*q.perBucket)]
	q.visits = append(q.visits, visit{distance, region, *bucket})
	*bucket = int32(len(q.visits) - 1)
}
