// Package limits refuses work that would not fit in memory, before it starts.
package limits

import (
	"fmt"
	"image"
	"os"
	"runtime/debug"

	"github.com/pbnjay/memory"

	"scribblecut/solver"
)

const (
	mega = 1e6
	giga = 1e9

	usableTenths = 9 // the rest is for the system and the program itself

	imageAndResultBytes = 12 // a pixel
)

// usable is most of the least of the machine's memory, its cgroups' and GOMEMLIMIT.
func usable() int64 {
	limit := min(debug.SetMemoryLimit(-1), cgroupLimit(os.DirFS("/")))
	total := int64(memory.TotalMemory())
	if total > 0 {
		limit = min(limit, total)
	}
	return limit / 10 * usableTenths
}

func needed(width, height, labels int, params solver.Params) int64 {
	pixels := int64(width) * int64(height)
	return solver.Memory(width, height, labels, params) + pixels*imageAndResultBytes
}

// CheckFile returns an error if a file of this size cannot be held in memory.
func CheckFile(size int64) error { return CheckBytes("the file has", size) }

// CheckBytes is CheckFile for anything. The error starts with what.
func CheckBytes(what string, size int64) error {
	have := usable()
	if size > have {
		return fmt.Errorf("%s %.2f GB, and there is %.2f GB of memory", what, float64(size)/giga, float64(have)/giga)
	}
	return nil
}

// Spare is how many bytes may go into what only saves time, beside the work on an image.
func Spare(width, height int) int64 {
	const share = 4
	return (usable() - needed(width, height, 2, solver.Params{})) / share
}

// HowMany is how many images of a size may be worked on at once. Together they take a small share of the memory.
func HowMany(size image.Point, labels int) int {
	const share = 8
	labels = min(max(labels, 2), solver.MaxLabels)
	return int(max(usable()/share/needed(size.X, size.Y, labels, solver.Params{}), 1))
}

// CheckVolume returns an error if a volume with so many channels cannot be held with its result.
func CheckVolume(size [3]int, channels int) error {
	const channelBytes, resultBytes, compositeBytes = 8, 4, 4 // a channel is held as read, and as the file has it
	voxelBytes := resultBytes + channelBytes*channels
	if channels > 1 {
		voxelBytes += compositeBytes
	}
	voxels := float64(size[0]) * float64(size[1]) * float64(size[2])
	what := fmt.Sprintf("%d×%d×%d voxels", size[0], size[1], size[2])
	if voxels > solver.MaxPixels {
		return fmt.Errorf("%s are more than the limit of %.0f million", what, solver.MaxPixels/mega)
	}
	return CheckBytes(what+" need", int64(voxels)*int64(voxelBytes))
}

// CheckImage returns an error if an image cannot be held with its result. What a solve needs depends on the object's boundary.
func CheckImage(width, height int) error {
	if err := checkPixels(width, height); err != nil {
		return err
	}
	need, have := int64(width*height)*imageAndResultBytes, usable()
	if need > have {
		return fmt.Errorf("%d×%d needs %.2f GB of memory, and there is %.2f GB; %.3g megapixels would fit",
			width, height, float64(need)/giga, float64(have)/giga, float64(have)/imageAndResultBytes/mega)
	}
	return nil
}

func checkPixels(width, height int) error {
	if width < 1 || height < 1 {
		return fmt.Errorf("the image is %d×%d, which has no pixels", width, height)
	}
	if width > solver.MaxPixels/height {
		return fmt.Errorf("%d×%d is %.0f megapixels, and the limit is %.0f; crop it or scale it down",
			width, height, float64(width)*float64(height)/mega, solver.MaxPixels/mega)
	}
	return nil
}

// CheckProblem is Check for an image or a volume. It needs only the sizes.
func CheckProblem(v solver.Volume, params solver.Params) error {
	if v.Depth == 0 {
		return Check(v.Width, v.Height, v.Labels, params)
	}
	need := v.Memory(params) + int64(v.Width*v.Height*v.Depth)*imageAndResultBytes
	return CheckBytes(fmt.Sprintf("%d×%d×%d voxels with %d labels need", v.Width, v.Height, v.Depth, v.Labels), need)
}

// CheckSolve returns an error if a solver of so many bytes does not fit beside an image or a volume of some size.
func CheckSolve(size [3]int, bytes int64) error {
	const addressable = 100 << 30
	what := fmt.Sprintf("%d×%d pixels", size[0], size[1])
	if size[2] > 1 {
		what = fmt.Sprintf("%d×%d×%d voxels", size[0], size[1], size[2])
	}
	err := CheckBytes(what+" with so much in doubt need", bytes+int64(size[0]*size[1]*size[2])*imageAndResultBytes)
	if err == nil && bytes > addressable {
		err = fmt.Errorf("%s with so much in doubt are more than the solver can address", what)
	}
	if err != nil {
		return fmt.Errorf("%w; draw a box round the object, or use fewer labels or a smaller image", err)
	}
	return nil
}

// Check returns an error, which says what would fit, if an image of this size
// cannot be segmented into this many labels with every pixel in doubt.
func Check(width, height, labels int, params solver.Params) error {
	if err := checkPixels(width, height); err != nil {
		return err
	}
	megapixels := float64(width) * float64(height) / mega
	need := needed(width, height, labels, params)
	have := usable()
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
	return fmt.Errorf("%d×%d with %d labels needs %.2f GB of memory, and there is %.2f GB; %s",
		width, height, labels, float64(need)/giga, float64(have)/giga, advice)
}
