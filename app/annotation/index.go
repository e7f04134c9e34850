package annotation

import (
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"scribblecut/app/imageio"
)

// An index finds what belongs to an image, though tools write its path with other
// slashes, accents, folders before it, or another extension.
type index[T any] struct {
	byEnding map[string][]T // by every tail of each path, such as "b/c" and "c"
	exact    map[string]T
}

func tidy(name string) string {
	return strings.TrimPrefix(path.Clean(strings.ReplaceAll(norm.NFC.String(name), `\`, "/")), "/")
}

func withoutExtension(name string) string { return strings.TrimSuffix(name, path.Ext(name)) }

// tails yields a path, and then ever shorter ends of it.
func tails(name string) (all []string) {
	for more := true; more; _, name, more = strings.Cut(name, "/") {
		all = append(all, name)
	}
	return all
}

func (x *index[T]) add(name string, s T) {
	if x.exact == nil {
		x.exact, x.byEnding = map[string]T{}, map[string][]T{}
	}
	name = tidy(name)
	x.exact[name] = s
	for _, tail := range tails(strings.ToLower(name)) {
		x.byEnding[tail] = append(x.byEnding[tail], s)
		if imageio.HasImageName(tail) {
			x.byEnding["*"+withoutExtension(tail)] = append(x.byEnding["*"+withoutExtension(tail)], s)
		}
	}
}

// find returns the zero value unless exactly one entry fits best.
func (x *index[T]) find(name string) (none T) {
	name = tidy(name)
	for _, key := range []string{name, withoutExtension(name)} {
		if found, ok := x.exact[key]; ok {
			return found
		}
	}
	name = strings.ToLower(name)
	for _, key := range []string{name, withoutExtension(name), "*" + withoutExtension(name)} {
		if len(x.byEnding[key]) == 1 {
			return x.byEnding[key][0]
		}
	}
	return none
}
