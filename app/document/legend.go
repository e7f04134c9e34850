package document

import (
	"errors"
	"math"
	"slices"
)

// A Legend says what the numbers in strokes mean. Its methods return changed copies.
type Legend struct {
	Labels Labels `json:"labels"`

	// Deleted labels may still have strokes on other pages or images. They keep
	// their numbers and names, so that those strokes do not change their meaning.
	Deleted Labels `json:"deleted_labels,omitempty"`
}

var errNoNumber = errors.New("all 255 label numbers have been used; rename a label that you no longer need")

// DefaultLegend has the two labels that every document has.
func DefaultLegend() Legend { return Legend{}.Including(Foreground, Background) }

// Equal reports whether two legends are alike in every respect.
func (g Legend) Equal(other Legend) bool {
	return slices.Equal(g.Labels, other.Labels) && slices.Equal(g.Deleted, other.Deleted)
}

// Lookup returns the label with this number, even a deleted one, or the default for it.
func (g Legend) Lookup(id uint8) Label {
	if g.Deleted.Has(id) {
		return g.Deleted.Get(id)
	}
	return g.Labels.Get(id)
}

// Including makes sure of labels with these numbers. A deleted one comes back.
func (g Legend) Including(ids ...uint8) Legend {
	for _, id := range ids {
		if !g.Labels.Has(id) {
			g = g.put(g.Lookup(id), false)
		}
	}
	return g
}

// ForPhases adds the labels that this many phases need.
func (g Legend) ForPhases(phases int) Legend {
	for phase := range phases {
		g = g.Including(uint8(phase + 1))
	}
	return g
}

// Adding returns the legend with a new label, which has the lowest number that is free.
func (g Legend) Adding(key string) (Legend, Label, error) {
	id, err := g.freeNumber()
	if err != nil {
		return g, Label{}, err
	}
	label := DefaultLabel(id)
	label.Key = key
	return g.put(label, false), label, nil
}

// Deleting returns the legend with a label moved to the deleted ones.
func (g Legend) Deleting(id uint8) Legend { return g.put(g.Lookup(id), true) }

// Changed applies the differences between two legends to a third, g, and leaves
// the rest of g alone. That merges two windows' work on a folder's labels, and
// undoes a step on one page without undoing what was done since on another.
func (g Legend) Changed(from, to Legend) (Legend, error) {
	for _, wanted := range slices.Concat(to.Labels, to.Deleted) {
		deleted := to.Deleted.Has(wanted.ID)
		joined, label, err := g.admit(wanted, deleted)
		if err != nil {
			return g, err
		}

		before, known := from.find(wanted)
		if !known {
			before = DefaultLabel(wanted.ID)
		} else if from.Deleted.Has(before.ID) == deleted {
			deleted = joined.Deleted.Has(label.ID)
		}
		g = joined.put(label.changed(before, wanted), deleted)
	}

	for _, old := range from.Labels {
		_, kept := to.find(old)
		label, present := g.find(old)
		if present && !kept {
			g = g.put(label, true)
		}
	}
	return g, nil
}

// admit returns g's own entry for a label from another legend, adding one if need be.
func (g Legend) admit(label Label, deleted bool) (Legend, Label, error) {
	own, known := g.find(label)
	if known {
		return g, own, nil
	}
	if g.taken(label.ID) {
		id, err := g.freeNumber()
		if err != nil {
			return g, label, err
		}
		label.Key = label.identity()
		label.ID = id
	}
	return g.put(label, deleted), label, nil
}

// Named returns g's label with the name of one from an unrelated legend, adding it if need be. It
// keeps its number if that is free, or belongs to a label that has never been named.
func (g Legend) Named(label Label) (Legend, Label, error) {
	k := slices.IndexFunc(g.Labels, func(own Label) bool { return own.Name == label.Name && own.ID != Background })
	own := g.Lookup(label.ID)
	switch {
	case label.ID == Background, label.Name == DefaultLabel(label.ID).Name:
		return g.Including(own.ID), own, nil
	case k >= 0:
		return g, g.Labels[k], nil
	case own.Name != DefaultLabel(label.ID).Name:
		id, err := g.freeNumber()
		if err != nil {
			return g, label, err
		}
		label.ID = id
	}
	label.Key = ""
	return g.put(label, false), label, nil
}

// find returns g's entry for a label, whatever its number and name are there.
func (g Legend) find(label Label) (Label, bool) {
	identity := label.identity()
	for _, list := range []Labels{g.Labels, g.Deleted} {
		for _, own := range list {
			if own.identity() == identity {
				return own, true
			}
		}
	}
	return Label{}, false
}

func (g Legend) put(label Label, deleted bool) Legend {
	if deleted {
		return Legend{Labels: g.Labels.Without(label.ID), Deleted: g.Deleted.With(label)}
	}
	return Legend{Labels: g.Labels.With(label), Deleted: g.Deleted.Without(label.ID)}
}

func (g Legend) taken(id uint8) bool { return g.Labels.Has(id) || g.Deleted.Has(id) }

func (g Legend) freeNumber() (uint8, error) {
	for id := 1; id <= math.MaxUint8; id++ {
		if !g.taken(uint8(id)) {
			return uint8(id), nil
		}
	}
	return 0, errNoNumber
}
