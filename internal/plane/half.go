package plane

import "math"

// Half converts an IEEE 754 number of 16 bits.
func Half(bits uint16) float32 {
	const sign, exponent, float32Exponent = 0x8000, 0x7c00, 0x7f800000
	wide := uint32(bits&sign)<<16 | uint32(bits&^sign)<<13
	if bits&exponent == exponent { // infinite, or NaN
		return math.Float32frombits(wide | float32Exponent)
	}
	return math.Float32frombits(wide) * 0x1p112 // the difference of the exponents' biases
}
