package tune

import (
	"fmt"
	"os"
	"sort"
	"strconv"
	"strings"
)

var Vals = map[string]*float32{}

func T(name string, v float32) *float32 {
	data, _ := os.ReadFile(os.Getenv("TUNEFILE"))
	for _, kv := range strings.Fields(string(data) + " " + os.Getenv("TUNE")) {
		if k, val, _ := strings.Cut(kv, "="); k == name {
			f, _ := strconv.ParseFloat(val, 32)
			v = float32(f)
		}
	}
	Vals[name] = &v
	return &v
}
func Names() (n []string) {
	for k := range Vals {
		n = append(n, k)
	}
	sort.Strings(n)
	return
}
func String() (s string) {
	for _, k := range Names() {
		s += fmt.Sprintf("%s=%.4g ", k, *Vals[k])
	}
	return
}
