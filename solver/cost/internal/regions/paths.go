package regions

import (
	"math"
	"math/bits"
)

// Unreached is the distance of a region that no path starts at or leads to.
const Unreached = 1e9

// Distances lowers each region's distance to that of its shortest path from
// any other, where steps holds the cost of each link. Those beyond most may stay too long.
func (g *Graph) Distances(distance, steps []float32, most float32) {
	queue := make(heap, 0, len(distance))
	for k, d := range distance {
		if d < Unreached {
			queue.push(d, int32(k))
		}
	}
	for len(queue) > 0 {
		d, k := queue.pop()
		if d > distance[k] {
			continue
		}
		for n := g.First[k]; n < g.First[k+1]; n++ {
			to, next := g.Links[n].To, d+steps[n]
			if next < distance[to] && next < most {
				distance[to] = next
				queue.push(next, to)
			}
		}
	}
}

// A heap packs a distance above a region, so that integers order it.
// container/heap would allocate for every push.
type heap []uint64

func (h *heap) push(distance float32, region int32) {
	item := uint64(math.Float32bits(distance))<<32 | uint64(region)
	*h = append(*h, item)
	q, k := *h, len(*h)-1
	for ; k > 0 && q[(k-1)/2] > item; k = (k - 1) / 2 {
		q[k] = q[(k-1)/2]
	}
	q[k] = item
}

func (h *heap) pop() (distance float32, region int32) {
	q := *h
	top, item, n := q[0], q[len(q)-1], len(q)-1
	k := 0
	for child := 1; child < n; child = 2*k + 1 {
		_, secondIsLess := bits.Sub64(q[child+1], q[child], 0) // a branch could not be foreseen
		child += int(secondIsLess)
		if q[child] >= item {
			break
		}
		q[k], k = q[child], child
	}
	q[k], *h = item, q[:n]
	return math.Float32frombits(uint32(top >> 32)), int32(uint32(top))
}
