package annotation

import (
	"path"
	"strings"

	"golang.org/x/text/unicode/norm"

	"scribblecut/app/imageio"
)

// An index finds an image's sheet, though tools write its path with other
// slashes, accents, folders before it, or another extension.
type index struct {
	byEnding map[string][]sheet // by every tail of each path, such as "b/c" and "c"
	exact    map[string]sheet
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

func (x *index) add(name string, s sheet) {
	if x.exact == nil {
		x.exact, x.byEnding = map[string]sheet{}, map[string][]sheet{}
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

// find returns nil unless exactly one sheet fits best.
func (x *index) find(name string) sheet {
	name = tidy(name)
	for _, key := range []string{name, withoutExtension(name)} {
		if x.exact[key] != nil {
			return x.exact[key]
		}
	}
	name = strings.ToLower(name)
	for _, key := range []string{name, withoutExtension(name), "*" + withoutExtension(name)} {
		if len(x.byEnding[key]) == 1 {
			return x.byEnding[key][0]
		}
	}
	return nil
}
