//go:build !linux

package plane

func adviseHugePages([]byte) {}
