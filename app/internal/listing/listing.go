// Package listing lists folders in the order that people count.
package listing

import (
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"scribblecut/internal/safefile"
)

// List returns the files in a folder whose names are wanted, in natural order.
func List(path string, wanted func(name string) bool) ([]string, error) {
	return Tree(path, wanted, func(string) bool { return false })
}

// Tree also goes into the subfolders that enter allows, given their paths.
// Their files follow a folder's own, as paths from the top. Hidden folders and
// links to folders are left out.
func Tree(root string, wanted func(name string) bool, enter func(path string) bool) (names []string, err error) {
	entries, err := os.ReadDir(root)
	keys := map[string]string{}
	for _, entry := range entries {
		keys[entry.Name()] = naturalKey(entry.Name())
	}
	slices.SortStableFunc(entries, func(a, b fs.DirEntry) int { return strings.Compare(keys[a.Name()], keys[b.Name()]) })

	var below []string
	for _, entry := range entries {
		name, path := entry.Name(), filepath.Join(root, entry.Name())
		switch {
		case !entry.IsDir() && wanted(name):
			names = append(names, name)
		case entry.IsDir() && !strings.HasPrefix(name, ".") && enter(path):
			inner, failure := Tree(path, wanted, enter)
			if failure != nil {
				return nil, failure
			}
			for _, file := range inner {
				below = append(below, filepath.Join(name, file))
			}
		}
	}
	return append(names, below...), safefile.Named(root, err)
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
