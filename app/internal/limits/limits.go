// Package limits refuses work that would not fit in memory, before it starts.
package limits

import (
	"fmt"
	"os"
	"runtime"
	"runtime/debug"
	"strconv"
	"strings"

	"github.com/pbnjay/memory"

	"scribblecut/solver"
)

// available is the least of the machine's memory, its container's and GOMEMLIMIT.
func available() int64 {
	limit := debug.SetMemoryLimit(-1)
	if total := int64(memory.TotalMemory()); total > 0 {
		limit = min(limit, total)
	}
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, _ := os.ReadFile(path) // absent outside Linux
		if bytes, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil {
			limit = min(limit, bytes)
		}
	}
	return limit
}

func needed(width, height, labels int, params solver.Params) int64 {
	const imageAndResult = 16 // bytes a pixel, with the weights
	return solver.Memory(width, height, labels, params) + int64(width)*int64(height)*int64(imageAndResult+4*labels)
}

// Check returns an error, which says what would fit, if an image of this size
// cannot be segmented into this many labels.
func Check(width, height, labels int, params solver.Params) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("the image is %d×%d, which has no pixels", width, height)
	}
	megapixels := float64(width) * float64(height) / 1e6
	if width > solver.MaxPixels/height {
		return fmt.Errorf("%d×%d is %.0f megapixels, and the limit is %d; crop it or scale it down", width, height, megapixels, solver.MaxPixels/1_000_000)
	}
	need, have := needed(width, height, labels, params), available()/10*9
	if need <= have {
		return nil
	}
	advice := fmt.Sprintf("%.3g megapixels would fit", megapixels*float64(have)/float64(need))
	for fewer := labels - 1; fewer >= 2; fewer-- {
		if needed(width, height, fewer, params) <= have {
			advice += fmt.Sprintf(", or %d labels at this size", fewer)
			break
		}
	}
	return fmt.Errorf("%d×%d with %d labels needs %.2f GB of memory, and there is %.2f GB; %s", width, height, labels, float64(need)/1e9, float64(have)/1e9, advice)
}

const largePixels = 2_000_000

// Reclaim collects garbage at once if images are large, so that their planes' memory is used again.
func Reclaim(pixels int) {
	if pixels > largePixels {
		runtime.GC()
	}
}

// SuitCollector makes the garbage collector eager once images are large. The
// heap is then mostly pixels, which cost nothing to scan but much to double.
func SuitCollector(pixels int) {
	if pixels > largePixels && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(10)
	}
}
