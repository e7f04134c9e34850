package limits

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync"
)

const (
	largePixels    = 2_000_000
	eagerGCPercent = 10

	hugePixels, hugeGCPercent = 100_000_000, 3
)

// ballast counts as live memory, but is never touched and so takes none.
var ballast = sync.OnceValue(func() []byte {
	const size, plenty = 24 << 20, 1 << 30
	if usable() <= plenty {
		return nil
	}
	return make([]byte, size)
})

// SpareSmallHeaps lets the heap grow to some tens of megabytes before garbage is collected. A
// collection takes a core for longer than a photo's solve does. It changes the whole process.
func SpareSmallHeaps() { ballast() }

// Reclaim collects garbage at once if images are large, and gives their planes' memory back.
func Reclaim(pixels int) {
	if pixels > largePixels {
		debug.FreeOSMemory()
	}
}

// MakeRoom is Reclaim before one more map of a huge image is made, so that it takes the place of an earlier one.
func MakeRoom(pixels int) {
	if pixels > hugePixels {
		debug.FreeOSMemory()
	}
}

// SuitCollector makes the garbage collector eager once images are large. The
// heap is then mostly pixels, which cost nothing to scan but much to double.
// It changes the whole process, so only what runs the process may call it.
func SuitCollector(pixels int) {
	SpareSmallHeaps()
	if pixels > largePixels && os.Getenv("GOGC") == "" {
		percent := eagerGCPercent
		if pixels > hugePixels {
			percent = hugeGCPercent
		}
		debug.SetGCPercent(percent)
		runtime.GC() // what decoding left behind would otherwise set the next goal
	}
}
