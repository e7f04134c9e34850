package annotation

import (
	"cmp"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// The splits of a data set, as Ultralytics names them.
const (
	Train      = "train"
	Validation = "val"
	Test       = "test"
)

// SplitNamed returns the split that a folder's name stands for, such as "valid" or "train2017", or "".
func SplitNamed(folder string) string {
	return map[string]string{
		"train": Train, "training": Train, "val": Validation, "valid": Validation, "validation": Validation, "test": Test, "testing": Test,
	}[strings.ToLower(strings.TrimRight(folder, "0123456789"))]
}

// SplitOf returns the split that the last such folder in a file's path stands for, or "".
func SplitOf(name string) string {
	for _, folder := range slices.Backward(strings.Split(path.Dir(tidy(name)), "/")) {
		if split := SplitNamed(folder); split != "" {
			return split
		}
	}
	return ""
}

// fullPath has forward slashes. It is empty if the image has no path.
func (m Image) fullPath() string {
	full, err := filepath.Abs(m.Path)
	if m.Path == "" || err != nil {
		return ""
	}
	return tidy(full)
}

// split goes by the image's name, and else by the two folders above it, as in train/images. Any higher may be named so by chance.
func (m Image) split() string {
	const levels = 3
	all := tails(m.fullPath())
	return cmp.Or(SplitOf(m.Name), SplitOf(all[max(len(all)-levels, 0)]))
}
