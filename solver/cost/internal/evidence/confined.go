package evidence

import "slices"

// Confined returns the scores from before some dabs, but those from after them in the regions that are
// connected to a dab through others that it has changed its own way. Margins saturate: a change
// does not count where the label was sure already, or where it is still hopeless.
func (s *Scene) Confined(before, after []Values, dabs []SeedPixel) []Values {
	const leastChange, alreadyRight, hopeless = 1, 2, -3 // of the margin
	scores := make([]Values, len(before))
	for label := range scores {
		scores[label] = slices.Clone(before[label])
	}
	for label := range scores {
		was, is, reached := Margin(before, label), Margin(after, label), make([]bool, len(s.Regions))
		var queue []int32
		for _, dab := range dabs {
			if region := s.Owner[dab.Pixel]; int(dab.Label) == label && !reached[region] {
				reached[region] = true
				queue = append(queue, int32(region))
			}
		}
		for k := 0; k < len(queue); k++ {
			region := queue[k]
			for l := range scores {
				scores[l][region] = after[l][region]
			}
			for _, link := range s.Around(int(region)) {
				change := min(is[link.To], alreadyRight+leastChange) - max(was[link.To], hopeless-leastChange)
				if !reached[link.To] && change > leastChange {
					reached[link.To] = true
					queue = append(queue, link.To)
				}
			}
		}
	}
	return scores
}
