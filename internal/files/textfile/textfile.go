// Package textfile reads text however an editor or a shell saved it.
package textfile

import (
	"bytes"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Decode returns data as UTF-8 with "\n" line ends and no byte-order mark. Data is UTF-8 unless its mark says UTF-16.
func Decode(data []byte) []byte {
	data, _, _ = transform.Bytes(unicode.BOMOverride(transform.Nop), data) // what is not valid UTF-16 becomes U+FFFD
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}

// DecodeMarked is Decode for data that may not be text at all: it changes only what starts with a byte-order mark.
func DecodeMarked(data []byte) []byte {
	for _, mark := range []string{"\ufeff", "\xff\xfe", "\xfe\xff"} {
		if bytes.HasPrefix(data, []byte(mark)) {
			return Decode(data)
		}
	}
	return data
}
