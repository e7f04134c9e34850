package regions

import (
	"math"

	"scribblecut/internal/vector"
)

//go:generate go run scribblecut/internal/asmgen -out rank_amd64.s -stubs stubs_amd64.go -pkg regions

// A centre is a region's colour and then its place, scaled so that all five count alike.
type centre [8]float32

// A blend names the three regions that are most like a pixel, among the nine round its
// cell, in four bits each. Above them are the shares of the second and the third, in ten bits each.
type blend = uint32

const (
	candidateBits, shareBits = 4, 10
	wholeShare               = 1 << shareBits
	candidates               = 1 << candidateBits

	// A share falls as (1 − sharpness·distance/8)⁸, which is nearly exponential.
	leastFalloff = 0.01
)

// A rowOfCells is what it takes to blend one row of pixels, in whole cells.
type rowOfCells struct {
	blends     []blend
	l, a, b, x []float32
	centres    []centre // the first is above and to the left of the first cell
	columns    int      // of centres
	y, falloff float32
}

func (r *rowOfCells) blend() {
	if vector.HasAssembly() {
		_ = r.centres[2*r.columns+len(r.blends)/cellSide+1]
		blendCells(r.blends, r.l, r.a, r.b, r.x, &r.centres[0][0], r.columns, r.y, r.falloff)
		return
	}
	r.blendInGo()
}

// blendInGo is what the assembly from internal/asmgen does. Ranks are distances with the candidate's number in their low bits.
func (r *rowOfCells) blendInGo() {
	const far, numberMask = 0x7f000000, 1<<candidateBits - 1
	for i := range r.blends {
		var first, second, third uint32 = far, far, far
		for k := range 9 {
			c := &r.centres[k/3*r.columns+i/cellSide+k%3]
			l, a, b, x, y := r.l[i]-c[0], r.a[i]-c[1], r.b[i]-c[2], r.x[i]-c[3], r.y-c[4]
			rank := math.Float32bits(l*l+a*a+b*b+x*x+y*y)&^numberMask | uint32(k)
			first, rank = min(first, rank), max(first, rank)
			second, rank = min(second, rank), max(second, rank)
			third = min(third, rank)
		}
		weight := func(rank uint32) float32 {
			w := max(1-r.falloff*(math.Float32frombits(rank)-math.Float32frombits(first)), leastFalloff)
			w *= w
			w *= w
			return w * w
		}
		b, c := weight(second), weight(third)
		scale := wholeShare / (1 + b + c)
		numbers := first&numberMask | second&numberMask<<candidateBits | third&numberMask<<(2*candidateBits)
		r.blends[i] = numbers | uint32(b*scale)<<(3*candidateBits) | uint32(c*scale)<<(3*candidateBits+shareBits)
	}
}
