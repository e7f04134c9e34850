package limits

import (
	"io/fs"
	"math"
	"path"
	"slices"
	"strconv"
	"strings"
)

// cgroupLimit returns the least memory limit of the process's cgroup and of all
// that it is nested in, in either version of cgroups. root is the file system.
func cgroupLimit(root fs.FS) int64 {
	unified, legacy := ownGroups(root)
	return min(
		leastUpwards(root, "sys/fs/cgroup", unified, "memory.max"),
		leastUpwards(root, "sys/fs/cgroup/memory", legacy, "memory.limit_in_bytes"),
	)
}

// ownGroups reads lines such as "0::/user.slice/job" and "4:memory:/slurm/job".
func ownGroups(root fs.FS) (unified, legacy string) {
	text, _ := fs.ReadFile(root, "proc/self/cgroup") // absent outside Linux
	for line := range strings.Lines(string(text)) {
		_, rest, _ := strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(rest, ":")
		switch {
		case controllers == "":
			unified = group
		case slices.Contains(strings.Split(controllers, ","), "memory"):
			legacy = group
		}
	}
	return unified, legacy
}

// leastUpwards reads one file in a group and each of its ancestors. A container
// may have some inner part of the tree mounted as the top, so every tail of the
// group's path is tried too.
func leastUpwards(root fs.FS, mount, group, name string) int64 {
	parts := strings.FieldsFunc(group, func(r rune) bool { return r == '/' })
	for len(parts) > 0 && !isFolder(root, path.Join(mount, path.Join(parts...))) {
		parts = parts[1:]
	}

	least := int64(math.MaxInt64)
	for depth := range len(parts) + 1 {
		text, _ := fs.ReadFile(root, path.Join(mount, path.Join(parts[:depth]...), name))
		limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64)
		if err == nil { // it may also be absent, or say "max"
			least = min(least, limit)
		}
	}
	return least
}

func isFolder(root fs.FS, name string) bool {
	info, err := fs.Stat(root, name)
	return err == nil && info.IsDir()
}
