package vector

// Lookup sets dst to a function of a, which is kept between 0 and 1. The table has the function at even steps from 0, and one beyond 1.
func Lookup(dst, a, table []float32) {
	steps := float32(len(table) - 2)
	Clamp(dst, a, 1, 0)
	done := inBulk(len(dst))
	if done > 0 {
		lookup(dst[:done], table, steps)
	}
	for x := done; x < len(dst); x++ {
		at := dst[x] * steps
		k := int(at)
		dst[x] = table[k] + (at-float32(k))*(table[k+1]-table[k])
	}
}

// AddGathered adds weights[x]·a[places[x]] to dst[x]. A place beyond a's end stands for its last value.
func AddGathered(dst, a []float32, places []uint32, weights []float32) {
	done, last := inBulk(len(dst)), uint32(len(a[1:]))
	if done > 0 {
		addGathered(dst[:done], a, places[:done], weights[:done], last)
	}
	for x := done; x < len(dst); x++ {
		dst[x] += weights[x] * a[min(places[x], last)]
	}
}

// Deinterleave deals a's values out to three rows of one length.
func Deinterleave(first, second, third, a []float32) {
	done := inBulk(len(first))
	if done > 0 {
		deinterleave(first[:done], second[:done], third[:done], a[:3*done])
	}
	for x := done; x < len(first); x++ {
		first[x], second[x], third[x] = a[3*x], a[3*x+1], a[3*x+2]
	}
}

// UnpackRGB sets dst to gain times the first three of every four bytes.
func UnpackRGB(dst []float32, pixels []uint8, gain float32) {
	done := inBulk(len(dst) / 3)
	if done > 0 {
		unpackRGB(dst[:3*done], pixels[:4*done], gain)
	}
	for x := done; x < len(dst)/3; x++ {
		p, out := pixels[4*x:][:3], dst[3*x:][:3]
		out[0], out[1], out[2] = gain*float32(p[0]), gain*float32(p[1]), gain*float32(p[2])
	}
}
