package stdview

import "quench/internal/pack/goversion"

// steadySince gives, for the types that programs are known to look into, a release from which on their own
// fields have been the same, up to lastChecked. The case view-steady-layouts holds that against real compilers.
var steadySince = map[string]goversion.Go{
	"bufio.Reader":            12,
	"bufio.Writer":            12,
	"bytes.Buffer":            12,
	"bytes.Reader":            12,
	"container/list.Element":  12,
	"container/list.List":     12,
	"index/suffixarray.Index": 13,
	"math/big.Int":            12,
	"math/big.Rat":            12,
	"reflect.Value":           12,
	"strings.Builder":         12,
	"strings.Reader":          12,
	"time.Time":               12,
}

const lastChecked goversion.Go = 26

// isSteady reports whether two releases are known to lay out the type of this name alike.
func isSteady(name string, a, b goversion.Go) bool {
	since, listed := steadySince[name]
	return listed && since <= min(a, b) && max(a, b) <= lastChecked
}
