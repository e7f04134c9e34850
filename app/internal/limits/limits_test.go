package limits

import (
	"math"
	"runtime/debug"
	"testing"
	"testing/fstest"

	"scribblecut/internal/fixture"
	"scribblecut/solver"
)

func TestTheLeastOfNestedCgroupsCounts(t *testing.T) {
	const own, top = "proc/self/cgroup", "sys/fs/cgroup/"
	for name, c := range map[string]struct {
		files map[string]string
		want  int64
	}{
		"none":      {nil, math.MaxInt64},
		"container": {map[string]string{own: "0::/\n", top + "memory.max": "700\n"}, 700},
		"own group": {map[string]string{own: "0::/a/b\n", top + "a/memory.max": "900\n", top + "a/b/memory.max": "500\n"}, 500},
		"ancestor":  {map[string]string{own: "0::/a/b\n", top + "a/memory.max": "300\n", top + "a/b/memory.max": "max\n"}, 300},
		"sibling":   {map[string]string{own: "0::/a\n", top + "a/memory.max": "max\n", top + "c/memory.max": "1\n"}, math.MaxInt64},
		"version 1": {map[string]string{own: "5:cpu:/x\n4:io,memory:/a/b\n", top + "memory/a/b/memory.limit_in_bytes": "400\n"}, 400},
		"inner top": {map[string]string{own: "4:memory:/docker/id/job\n", top + "memory/job/memory.limit_in_bytes": "200\n"}, 200},
	} {
		root := fstest.MapFS{}
		for path, text := range c.files {
			root[path] = &fstest.MapFile{Data: []byte(text)}
		}
		got := cgroupLimit(root)
		if got != c.want {
			t.Errorf("%s: got %d, want %d", name, got, c.want)
		}
	}
}

func TestRefusalsSayWhatWouldFit(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200e6))
	fixture.Check(t, Check(1000, 1000, 2, solver.Params{}))
	fixture.Check(t, CheckFile(170e6))
	fixture.Refused(t, CheckFile(190e6), "0.19 GB", "there is 0.18 GB")
	fixture.Refused(t, Check(0, 5, 2, solver.Params{}), "no pixels")
	fixture.Refused(t, Check(math.MaxInt32, math.MaxInt32, 2, solver.Params{}), "the limit is 500")
	fixture.Refused(t, Check(1000, 1000, 20, solver.Params{}), "20 labels", "megapixels would fit", "3 labels at this size")
}

func TestAFileIsCheckedForItsImageAndResultAlone(t *testing.T) {
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(200e6))
	fixture.Check(t, CheckImage(5000, 3000))
	fixture.Refused(t, CheckImage(5000, 3100), "0.19 GB", "15 megapixels would fit")
	fixture.Check(t, CheckVolume([3]int{250, 250, 240}, 1))
	fixture.Refused(t, CheckVolume([3]int{250, 250, 250}, 1), "250×250×250 voxels need")
}
