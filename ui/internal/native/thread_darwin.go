package native

// prepareThread has nothing to do, since the panels move to the main thread by themselves.
func prepareThread() func() { return func() {} }
