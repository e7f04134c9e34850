package parallel

import (
	"fmt"
	"slices"
	"strings"
	"testing"
)

func TestEveryRowIsDoneOnce(t *testing.T) {
	for n := range 300 {
		done := make([]int, n)
		Rows(n, 0, func(from, to int) {
			for y := from; y < to; y++ {
				done[y]++
			}
		})
		if !slices.Equal(done, slices.Repeat([]int{1}, n)) {
			t.Fatal(done)
		}
	}
}

func TestPanicReachesTheCaller(t *testing.T) {
	defer func() {
		cause := fmt.Sprint(recover())
		if !strings.Contains(cause, "broken") {
			t.Errorf("recovered %q", cause)
		}
	}()
	Each(100, 0, func(int) { panic("broken") })
}
