package nn

import (
	"slices"
	"sync"

	"scribblecut/internal/ndimage"
	"scribblecut/internal/plane"
	"scribblecut/internal/vector"
)

// A UNet is a residual U-Net (Ronneberger et al. 2015) in two or three dimensions, which gives each cell of a grid
// a logit. solver/cost/train/networks/unet.py has the same layers, and its export.py writes the weights.
type UNet struct {
	Grid       ndimage.Grid
	Inputs     int   // channels of one cell
	Widths     []int // channels on each level, finest first
	DownBlocks []int // residual blocks on each level, on the way down
	UpConvs    []int // convolutions on each level but the coarsest, on the way up: one, or two as a residual block
	Weights    []byte

	mutex sync.Mutex
	idle  []*pass
}

// Logits runs the network on one plane for each input. Several goroutines may call it at once.
func (u *UNet) Logits(planes [][]float32, threads int) ndimage.Image {
	return u.logits(planes, kernelSets()[0], threads)
}

func (u *UNet) logits(planes [][]float32, set kernelSet, threads int) ndimage.Image {
	p := u.takePass()
	for y := range u.Grid.Rows() {
		start := y * u.Grid.Width()
		row := p.input.values[p.input.index(u.Grid.Place(start)):]
		for c, values := range planes {
			for x, value := range values[start:][:u.Grid.Width()] {
				row[x*u.Inputs+c] = value
			}
		}
	}
	for _, layer := range p.layers {
		layer.run(set, threads)
	}

	// The last layer has a channel for each of the 2×2 or 2×2×2 cells that one of its own covers.
	logits := ndimage.New(u.Grid)
	for y := range u.Grid.Rows() {
		at := u.Grid.Place(y * u.Grid.Width())
		cells, row := p.output.values[p.output.index(halved(at))+at[2]%2*4+at[1]%2*2:], logits.Row(y)
		for x := range row {
			row[x] = cells[x/2*blockChannels+x%2]
		}
	}
	u.mutex.Lock()
	defer u.mutex.Unlock()
	u.idle = append(u.idle, p)
	return logits
}

func (u *UNet) takePass() *pass {
	u.mutex.Lock()
	defer u.mutex.Unlock()
	if len(u.idle) == 0 {
		return u.newPass()
	}
	p := u.idle[0]
	u.idle = u.idle[1:]
	return p
}

// A tensor has its channels last, and a border of zeros along each axis of more than one cell.
type tensor struct {
	grid     ndimage.Grid
	border   [3]int
	strides  [3]int
	channels int
	values   []float32
}

func newTensor(size [3]int, channels int) *tensor {
	t, length := &tensor{grid: ndimage.Grid{Size: size}, channels: channels}, channels
	for axis, cells := range size {
		t.border[axis], t.strides[axis] = min(cells-1, 1), length
		length *= cells + 2*t.border[axis]
	}
	t.values = plane.New(length)
	return t
}

func (t *tensor) index(at [3]int) (index int) {
	for axis, stride := range t.strides {
		index += (at[axis] + t.border[axis]) * stride
	}
	return index
}

func same(at [3]int) [3]int    { return at }
func halved(at [3]int) [3]int  { return [3]int{at[0] / 2, at[1] / 2, at[2] / 2} }
func doubled(at [3]int) [3]int { return [3]int{2 * at[0], 2 * at[1], 2 * at[2]} }

// A pass is the layers with memory for one run at a time.
type pass struct {
	input, output *tensor
	layers        []*convolution
	unusedWeights []byte
}

func (u *UNet) newPass() *pass {
	p := &pass{input: newTensor(u.Grid.Size, u.Inputs), unusedWeights: u.Weights}
	var levels, spare []*tensor
	x, window := p.input, 2
	for level, width := range u.Widths {
		size := halved(x.grid.Size)
		size[2] = max(size[2], 1)
		levels, spare = append(levels, newTensor(size, width)), append(spare, newTensor(size, width))
		p.add(levels[level], x, window, doubled)
		x, window = levels[level], 3
		for range u.DownBlocks[level] {
			p.addBlock(x, spare[level])
		}
	}
	for level, convolutions := range slices.Backward(u.UpConvs) {
		projection := p.add(levels[level], x, 1, halved)
		projection.residual, projection.floor = true, vector.NoFloor
		x = levels[level]
		if convolutions == 2 {
			p.addBlock(x, spare[level])
		} else {
			p.add(spare[level], x, 3, same)
			x = spare[level]
		}
	}
	p.output = newTensor(x.grid.Size, blockChannels)
	p.add(p.output, x, 1, same).floor = vector.NoFloor
	return p
}

// addBlock appends a residual block, which changes x in place.
func (p *pass) addBlock(x, spare *tensor) {
	p.add(spare, x, 3, same)
	p.add(x, spare, 3, same).residual = true
}

// add appends a rectified convolution whose window has so many cells along each axis. Centre gives an output cell's place in the input.
func (p *pass) add(out, in *tensor, window int, centre func([3]int) [3]int) *convolution {
	c := &convolution{in: in, out: out, to: make([]int, out.grid.Cells()), from: make([]int, out.grid.Cells())}
	toCorner := (window - 1) / 2 * in.index([3]int{})
	for i := range c.to {
		at := out.grid.Place(i)
		c.to[i], c.from[i] = out.index(at), in.index(centre(at))-toCorner
	}
	for z := range min(window, in.grid.Size[2]) {
		for y := range window {
			start := z*in.strides[2] + y*in.strides[1]
			c.spans = append(c.spans, start, start+window*in.channels)
		}
	}

	rows := 1 + len(c.spans)/2*window*in.channels
	length := rows * blockRowBytes * out.channels / blockChannels
	c.weights, p.unusedWeights = p.unusedWeights[:length], p.unusedWeights[length:]
	p.layers = append(p.layers, c)
	return c
}
