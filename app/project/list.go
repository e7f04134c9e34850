package project

import (
	"os"
	"slices"
	"strings"

	"scribblecut/internal/safefile"
)

// List returns the files in a folder whose names are wanted, in natural order.
func List(path string, wanted func(name string) bool) (names []string, err error) {
	entries, err := os.ReadDir(path)
	keys := map[string]string{}
	for _, entry := range entries {
		if !entry.IsDir() && wanted(entry.Name()) {
			names = append(names, entry.Name())
			keys[entry.Name()] = naturalKey(entry.Name())
		}
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(keys[a], keys[b]) })
	return names, safefile.Named(path, err)
}

// naturalKey pads numbers, so that "cell 9" sorts before "cell 10".
func naturalKey(name string) string {
	const paddedDigits = 20
	var key strings.Builder
	rest := strings.ToLower(name)
	for rest != "" {
		digits := len(rest) - len(strings.TrimLeft(rest, "0123456789"))
		if digits > 0 {
			key.WriteString(strings.Repeat("0", max(paddedDigits-digits, 0)))
		}
		length := max(digits, 1)
		key.WriteString(rest[:length])
		rest = rest[length:]
	}
	return key.String()
}
