package cocoa

import (
	"runtime"
	"unsafe"

	"github.com/ebitengine/purego/objc"
)

// An Object is an Objective-C object, or a whole number in its place. 0 is nil, which ignores messages.
type Object uintptr

// Class returns a class of AppKit or Foundation, which the toolkit has loaded.
func Class(name string) Object { return Object(objc.GetClass(name)) }

// Send calls a method.
func (o Object) Send(selector string, arguments ...Object) Object {
	untyped := make([]any, len(arguments))
	for k, argument := range arguments {
		untyped[k] = uintptr(argument)
	}
	return Object(objc.ID(o).Send(objc.RegisterName(selector), untyped...))
}

// Bool reads a BOOL, which fills only the lowest byte.
func (o Object) Bool() bool { return uint8(o) != 0 }

// Pool keeps the objects that are made from now on, until the function that it returns is called.
func Pool() (drain func()) {
	runtime.LockOSThread()
	pool := Class("NSAutoreleasePool").Send("new")
	return func() {
		pool.Send("drain")
		runtime.UnlockOSThread()
	}
}

// String returns an NSString.
func String(text string) Object {
	return Object(objc.ID(Class("NSString")).Send(objc.RegisterName("stringWithUTF8String:"), text+"\x00"))
}

// Data returns an NSData with a copy of some bytes.
func Data(bytes []byte) Object {
	return Object(objc.ID(Class("NSData")).Send(objc.RegisterName("dataWithBytes:length:"), unsafe.SliceData(bytes), len(bytes)))
}

// Bytes copies an NSData.
func (o Object) Bytes() []byte {
	bytes := make([]byte, o.Send("length"))
	objc.ID(o).Send(objc.RegisterName("getBytes:length:"), unsafe.SliceData(bytes), len(bytes))
	return bytes
}

// Text copies an NSString.
func (o Object) Text() string {
	const utf8Encoding = 4
	return string(o.Send("dataUsingEncoding:", utf8Encoding).Bytes())
}
