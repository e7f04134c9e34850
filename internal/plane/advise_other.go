//go:build !linux

package plane

func adviseHugePages([]byte) {}

func dropPages([]byte) bool { return false }

func populate([]byte) {}
