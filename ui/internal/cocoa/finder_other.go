//go:build !darwin

package cocoa

// OnOpenFile does nothing where a file manager passes the file as an argument.
func OnOpenFile(func(path string)) {}
