package classify

import "scribblecut/internal/vector"

// overrule moves a verdict towards the looks if it contradicts them where they are plain. The judges know
// only images like those that they were fitted on, and the looks come of the user's own strokes.
func (m *Impression) overrule(odds []float32) {
	const trusted, distrusted, sharpness, stretch = 0.7, 0.4, 4, 4096
	trust := min(max((m.agreement(odds)-distrusted)/(trusted-distrusted), 0), 1)
	if trust == 1 {
		return
	}
	leads := make([]float32, stretch)
	for at := 0; at < len(odds); at += stretch {
		part := odds[at:min(at+stretch, len(odds))]
		vector.Unpack(leads[:len(part)], m.leads[at:], 1.0/impressionPacking)
		vector.Mix(part, part, leads, trust, (1-trust)*sharpness)
	}
}

// agreement is the share of the plain pixels that a verdict leaves on their side, for the side with the smaller share.
func (m *Impression) agreement(odds []float32) float32 {
	const samples, plain = 20_000, 3 * impressionPacking / 4
	seen, kept := [2]float32{1, 1}, [2]float32{1, 1}
	for i := 0; i < len(odds); i += len(odds)/samples | 1 {
		side, lead := 0, int(m.leads[i])
		if lead < 0 {
			side, lead = 1, -lead
		}
		if lead < plain {
			continue
		}
		seen[side]++
		if (odds[i] < 0) == (side == 1) {
			kept[side]++
		}
	}
	return min(kept[0]/seen[0], kept[1]/seen[1])
}
