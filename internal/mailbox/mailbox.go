// Package mailbox passes the newest value between goroutines without a queue.
package mailbox

// A Box holds at most one value. Receive from it as from any channel.
type Box[T any] chan T

// New returns an empty box.
func New[T any]() Box[T] { return make(Box[T], 1) }

// Put stores a value, dropping one that was not yet taken. It never blocks.
func (b Box[T]) Put(value T) {
	for {
		select {
		case b <- value:
			return
		default:
			b.Take()
		}
	}
}

// Take returns the value if there is one. It never blocks.
func (b Box[T]) Take() (value T, ok bool) {
	select {
	case value = <-b:
		return value, true
	default:
		return value, false
	}
}
