package classify

import (
	"math"
	"slices"

	"scribblecut/internal/vector"
)

// A kind is what a feature measures.
type kind uint8

const (
	brightness kind = iota // of the pixel itself
	smoothed
	edge
	ridge
	texture
	direction
	slant // which way it slopes, as in interference contrast
)

// bank lists the features of one channel. Projects store samples of them, so a change must keep those that are here.
var bank = []kind{
	brightness, smoothed, smoothed, smoothed, smoothed,
	edge, ridge, ridge, edge, ridge, ridge, edge, ridge, ridge,
	texture, texture, texture, direction, direction, slant, slant,
}

// volumeBank adds the mean of the slices around, and their difference.
var volumeBank = slices.Concat(bank[:len(bank)-2], []kind{smoothed, edge}, bank[len(bank)-2:])

func (p *Picture) kinds() []kind { return bankOf(p.Depth > 1) }

func (p *Picture) bankFeatures() int { return len(p.kinds()) * len(p.channels) }

func (p *Picture) featureCount() int { return p.bankFeatures() + len(contextBank)*len(p.channels) }

// featuresOf returns a tile's features: for each row, each feature's values.
func (p *Picture) featuresOf(k int, d *scratchPool) []int16 {
	if p.kept[k] != nil {
		return p.kept[k]
	}
	return p.features(k, d)
}

func (p *Picture) features(k int, d *scratchPool) []int16 {
	t, count := p.tiles[k], p.featureCount()
	all := make([]int16, count*t.Dx()*t.Dy())
	across, down := d.steps(1)
	var slope, greater, lesser [tileWidth]float32
	for c := range p.channels {
		d.used = 0
		scales, more := p.filter(t, c, d)
		filtered := d.closingsAndOpenings(scales[1])
		wideTexture := p.wideReader(t, p.wide[c])
		for y := range t.Dy() {
			out := all[(y*count+c*len(p.kinds()))*t.Dx():]
			put := func(row []float32) {
				vector.Pack(out[:t.Dx()], row, packing)
				out = out[t.Dx():]
			}
			for _, s := range scales {
				put(s.row(y, 0))
			}
			for level, distance := range [...]int{1, 2, 4} {
				d.shape(slope[:], greater[:], lesser[:], scales[level+1], y, distance)
				put(slope[:])
				put(greater[:])
				put(lesser[:])
			}
			for _, s := range more {
				put(s.row(y, 0))
			}
			for _, step := range [...]int{across, down} {
				vector.Mix(slope[:], scales[2].row(y, step), scales[2].row(y, -step), 1, -1)
				put(slope[:])
			}

			out = all[(y*count+p.bankFeatures()+c*len(contextBank))*t.Dx():]
			for _, s := range filtered {
				vector.Distance(slope[:], s.row(y, 0), scales[1].row(y, 0))
				put(slope[:])
			}
			put(wideTexture(y))
		}
	}
	return all
}

func (p *Picture) loadChannel(t tile, channel, z int, d *scratchPool) paddedTile {
	slice := p.channels[channel][mirrored(z, p.Depth)*p.Width*p.Height:]
	return d.load(t, p.size(), func(dst []float32, x, y int) { vector.Unpack(dst, slice[y*p.Width+x:], 1.0/packing) })
}

// pyramid returns a padded tile and four ever smoother versions of it.
func (d *scratchPool) pyramid(s paddedTile) (scales [5]paddedTile) {
	scales[0] = s
	reach := halo
	for level := range 4 {
		reach -= 2 << level
		scales[level+1] = d.smooth(scales[level], 1<<level, reach)
	}
	return scales
}

// filter returns the buffers of a channel: those that are smoothed, and those that end the bank.
func (p *Picture) filter(t tile, channel int, d *scratchPool) (scales [5]paddedTile, more []paddedTile) {
	scales = d.pyramid(p.loadChannel(t, channel, t.z, d))
	for level := range 3 {
		more = append(more, d.spread(d.detail(scales[level], 0, scales[level+1], 0)))
	}

	// How much more it changes along one direction than across it.
	across, down := d.steps(1)
	for _, pair := range [2][2]int{{across, down}, {down + across, down - across}} {
		along, against := d.detail(scales[0], 0, scales[0], pair[0]), d.detail(scales[0], 0, scales[0], pair[1])
		vector.Mix(d.around(along, spreadReach, 0), d.around(along, spreadReach, 0), d.around(against, spreadReach, 0), 1, -1)
		more = append(more, d.spread(along))
	}
	if p.Depth > 1 {
		more = append(more, p.filterInDepth(t, channel, d)...)
	}
	return scales, more
}

const spreadReach = 14

// detail is the distance between two buffers, each moved by some places.
func (d *scratchPool) detail(a paddedTile, shiftA int, b paddedTile, shiftB int) paddedTile {
	out := d.take()
	vector.Distance(d.around(out, spreadReach, 0), d.around(a, spreadReach, shiftA), d.around(b, spreadReach, shiftB))
	return out
}

// spread smooths the last padded tile that was taken over about five pixels.
func (d *scratchPool) spread(s paddedTile) paddedTile {
	first := d.used - 1
	out := d.smooth(d.smooth(d.smooth(s, 1, spreadReach-2), 2, spreadReach-6), 4, 0)
	d.buffers[first], d.buffers[d.used-1] = out, d.buffers[first] // the steps between are free again
	d.used = first + 1
	return out
}

func (p *Picture) filterInDepth(t tile, channel int, d *scratchPool) []paddedTile {
	const distance = 2
	step := int(math.Round(distance / p.Spacing[2]))
	before := d.smooth(p.loadChannel(t, channel, t.z-step, d), 1, 0)
	after := d.smooth(p.loadChannel(t, channel, t.z+step, d), 1, 0)
	mean := d.take()
	vector.Mix(d.around(mean, 0, 0), d.around(before, 0, 0), d.around(after, 0, 0), 0.5, 0.5)
	vector.Distance(d.around(after, 0, 0), d.around(before, 0, 0), d.around(after, 0, 0))
	return []paddedTile{mean, after}
}
