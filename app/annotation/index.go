package annotation

import (
	"path"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"scribblecut/app/imageio"
)

// An index finds what belongs to an image, though tools write its path with other
// slashes, accents, folders before it, or another extension.
type index[T any] struct {
	byEnding map[string][]entry[T] // by every tail of each path, such as "b/c" and "c"
	exact    map[string]T
}

type entry[T any] struct {
	value T
	split string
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

func (x *index[T]) add(name string, value T) {
	if x.exact == nil {
		x.exact, x.byEnding = map[string]T{}, map[string][]entry[T]{}
	}
	name = tidy(name)
	x.exact[name] = value
	s := entry[T]{value, SplitOf(name)}
	for _, tail := range tails(strings.ToLower(name)) {
		x.byEnding[tail] = append(x.byEnding[tail], s)
		if imageio.HasImageName(tail) {
			x.byEnding["*"+withoutExtension(tail)] = append(x.byEnding["*"+withoutExtension(tail)], s)
		}
	}
}

// find returns the zero value unless exactly one entry fits best. One of another split never does.
func (x *index[T]) find(m Image) (none T) {
	name, split := tidy(m.Name), m.split()
	for _, key := range []string{name, withoutExtension(name)} {
		if found, ok := x.exact[key]; ok {
			return found
		}
	}
	name = strings.ToLower(name)
	for _, key := range []string{name, withoutExtension(name), "*" + withoutExtension(name)} {
		fitting := slices.DeleteFunc(slices.Clone(x.byEnding[key]), func(e entry[T]) bool {
			return split != "" && e.split != "" && e.split != split
		})
		if len(fitting) == 1 {
			return fitting[0].value
		}
	}
	return none
}
