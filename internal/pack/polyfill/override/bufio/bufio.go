// Package bufio overrides methods that read the private fields of a [bufio.Writer].
package bufio

import (
	"bufio"
	"unsafe"
)

// WriterAvailableBuffer is [bufio.Writer.AvailableBuffer]. A fresh buffer would do no harm, but it
// would cost the speed for which the method is used.
func WriterAvailableBuffer(w *bufio.Writer) []byte {
	// A Writer starts with these fields in every release.
	head := (*struct {
		_   error
		buf []byte
	})(unsafe.Pointer(w))
	return head.buf[w.Buffered():w.Buffered()]
}
