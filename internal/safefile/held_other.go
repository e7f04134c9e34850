//go:build !windows

package safefile

// heldByAnother is never so here: an open file can be renamed.
func heldByAnother(error) bool { return false }
