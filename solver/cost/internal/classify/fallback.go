package classify

import "scribblecut/internal/vector"

// fallBack moves a prediction towards the linear discriminant if it contradicts that where it is sure. The MLPs know
// only images like those that they were fitted on, and the discriminant comes of the user's own strokes.
func (m *Projection) fallBack(odds []float32) {
	const trusted, distrusted, sharpness, stretch = 0.7, 0.4, 4, 4096
	trust := min(max((m.agreement(odds)-distrusted)/(trusted-distrusted), 0), 1)
	if trust == 1 {
		return
	}
	margins := make([]float32, stretch)
	for at := 0; at < len(odds); at += stretch {
		part := odds[at:min(at+stretch, len(odds))]
		vector.Unpack(margins[:len(part)], m.margins[at:], 1.0/projectionPacking)
		vector.Mix(part, part, margins, trust, (1-trust)*sharpness)
	}
}

// agreement is the share of the plain pixels that a prediction leaves on their side, for the side with the smaller share.
func (m *Projection) agreement(odds []float32) float32 {
	const samples, plain = 20_000, 3 * projectionPacking / 4
	seen, kept := [2]float32{1, 1}, [2]float32{1, 1}
	for i := 0; i < len(odds); i += len(odds)/samples | 1 {
		side, margin := 0, int(m.margins[i])
		if margin < 0 {
			side, margin = 1, -margin
		}
		if margin < plain {
			continue
		}
		seen[side]++
		if (odds[i] < 0) == (side == 1) {
			kept[side]++
		}
	}
	return min(kept[0]/seen[0], kept[1]/seen[1])
}
