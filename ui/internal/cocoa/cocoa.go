// Package cocoa calls macOS without cgo, so that it is type-checked on any system.
package cocoa
