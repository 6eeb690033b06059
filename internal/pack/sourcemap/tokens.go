package sourcemap

import (
	"encoding/binary"
	"errors"
)

// Tokens are nearly all of a map. They encode themselves, many times faster than reflection would.
type Tokens []Token

func (t *Token) fields() [7]*int32 {
	return [...]*int32{&t.Line, &t.Column, &t.Decl, &t.Word, &t.File, &t.FromLine, &t.FromColumn}
}

// GobEncode implements [encoding/gob.GobEncoder].
func (ts Tokens) GobEncode() ([]byte, error) {
	data := make([]byte, 0, 12*len(ts))
	for i := range ts {
		for _, field := range ts[i].fields() {
			data = binary.AppendUvarint(data, uint64(*field))
		}
	}
	return data, nil
}

// GobDecode implements [encoding/gob.GobDecoder].
func (ts *Tokens) GobDecode(data []byte) error {
	for len(data) > 0 {
		var t Token
		for _, field := range t.fields() {
			x, n := binary.Uvarint(data)
			if n <= 0 {
				return errors.New("a token is cut short")
			}
			*field, data = int32(x), data[n:]
		}
		*ts = append(*ts, t)
	}
	return nil
}
