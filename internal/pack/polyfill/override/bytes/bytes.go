// Package bytes overrides methods that read the private fields of a [bytes.Buffer].
package bytes

import "bytes"

// BufferAvailable is [bytes.Buffer.Available].
func BufferAvailable(b *bytes.Buffer) int { return cap(b.Bytes()) - b.Len() }

// BufferAvailableBuffer is [bytes.Buffer.AvailableBuffer].
func BufferAvailableBuffer(b *bytes.Buffer) []byte { return b.Bytes()[b.Len():] }
