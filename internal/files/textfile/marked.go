package textfile

import "bytes"

// DecodeMarked is Decode for data that may not be text at all: it changes only what starts with a byte-order mark.
func DecodeMarked(data []byte) []byte {
	for _, mark := range []string{"\ufeff", "\xff\xfe", "\xfe\xff"} {
		if bytes.HasPrefix(data, []byte(mark)) {
			return Decode(data)
		}
	}
	return data
}
