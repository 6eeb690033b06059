package result

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
)

// A Digest is a short hash of the content of a test or of some tools. It is empty where that is not known.
type Digest string

// DigestOf returns the digest of some pieces of data, in their order.
func DigestOf(pieces ...[]byte) Digest {
	h := sha256.New()
	for _, piece := range pieces {
		h.Write(binary.AppendUvarint(nil, uint64(len(piece))))
		h.Write(piece)
	}
	return Digest(hex.EncodeToString(h.Sum(nil)[:8])) // short, since every result has two
}
