// Package textfile reads text however an editor or a shell saved it.
// It is packed with the solver, so it keeps to the standard library of Go 1.12.
package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
)

// Decode returns data as UTF-8 with "\n" line ends and no byte-order mark.
// It recognises UTF-16 by its mark, or by the zero byte in a first character that is ASCII.
func Decode(data []byte) []byte {
	if len(data) >= 2 {
		switch a, b := data[0], data[1]; {
		case a == 0xff && b == 0xfe, a != 0 && b == 0:
			data = fromUTF16(data, binary.LittleEndian)
		case a == 0xfe && b == 0xff, a == 0 && b != 0:
			data = fromUTF16(data, binary.BigEndian)
		}
	}
	data = bytes.TrimPrefix(data, []byte("\ufeff"))
	data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
	return bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
}

// fromUTF16 turns half a character at the end into U+FFFD, so that a cut file does not pass for whole.
func fromUTF16(data []byte, order binary.ByteOrder) []byte {
	units := make([]uint16, len(data)/2)
	for i := range units {
		units[i] = order.Uint16(data[2*i:])
	}
	if len(data)%2 == 1 {
		units = append(units, 0xfffd)
	}
	return []byte(string(utf16.Decode(units)))
}
