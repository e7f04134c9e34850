//go:build cgo && !windows

package network

import "github.com/ebitengine/purego"

func lookUp(path, function string) (uintptr, error) {
	library, err := purego.Dlopen(path, purego.RTLD_LAZY|purego.RTLD_LOCAL)
	if err != nil {
		return 0, err
	}
	return purego.Dlsym(library, function)
}
