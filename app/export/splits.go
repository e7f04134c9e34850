package export

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/app/annotation"
)

// Expect tells a batch the stems of all its results, so that a data set can be split.
// Folders such as train and val keep their images. Of the others, the share in Options.Validation is held out.
func (b *Batch) Expect(stems []string) {
	splits, loose := map[string]string{}, []string{}
	for _, stem := range stems {
		splits[stem] = cmp.Or(annotation.SplitOf(stem), annotation.Train)
		if annotation.SplitOf(stem) == "" {
			loose = append(loose, stem)
		}
	}
	if len(loose) == len(stems) && b.options.Validation == 0 {
		return
	}
	b.splits = splits
	if len(loose) < len(stems) || len(loose) < 2 {
		return
	}

	draws := map[string]string{}
	for _, stem := range loose {
		draw := sha256.Sum256(fmt.Append(nil, b.options.Seed, " ", filepath.ToSlash(stem)))
		draws[stem] = string(draw[:])
	}
	slices.SortFunc(loose, func(a, b string) int { return strings.Compare(draws[a], draws[b]) })
	held := min(max(int(math.Round(b.options.Validation*float64(len(loose)))), 1), len(loose)-1)
	for _, stem := range loose[:held] {
		splits[stem] = annotation.Validation
	}
}

// splitOf is the one that an item came in, or else the one that it was dealt, or "" if the set has none.
func (b *Batch) splitOf(item Item) string {
	stack, _, _ := strings.Cut(item.Stem, "-page")
	return cmp.Or(item.Provenance.Any().Split, b.splits[item.Stem], b.splits[stack])
}
