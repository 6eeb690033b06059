package check

import (
	"bytes"
	"fmt"
	"iter"
	"math/big"
	"regexp"
	"strings"
)

// A Tolerance is the absolute or relative error that a number in an answer may have.
// The zero value allows none, so numbers must be written alike.
type Tolerance struct{ allowed *big.Rat }

// ParseTolerance reads a number such as "1e-6".
func ParseTolerance(text string) (Tolerance, error) {
	allowed := parseDecimal([]byte(text))
	if allowed == nil || allowed.Sign() < 0 {
		return Tolerance{}, fmt.Errorf("%q is not an error such as 1e-6 or 0.001", text)
	}
	return Tolerance{allowed}, nil
}

var decimal = regexp.MustCompile(`^[-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$`)

// parseDecimal returns a word's exact value, or nil if it is no decimal number. A float64 would
// take large integers that differ for equal, and misjudge an error that is just at the tolerance.
func parseDecimal(word []byte) *big.Rat {
	if !decimal.Match(word) {
		return nil
	}
	value, _ := new(big.Rat).SetString(string(word))
	return value
}

// accepts reports whether two words are the same, or numbers with |got - want| ≤ tolerance × max(1, |want|).
func (t Tolerance) accepts(got, want []byte) bool {
	if same := bytes.Equal(got, want); same || t.allowed == nil {
		return same
	}
	x, y := parseDecimal(got), parseDecimal(want)
	if x == nil || y == nil {
		return false
	}
	miss := x.Abs(x.Sub(x, y))
	return miss.Cmp(t.allowed) <= 0 || miss.Cmp(y.Mul(y.Abs(y), t.allowed)) <= 0
}

// A word is one of a text, with its place. The zero word stands for the end of the text.
type word struct {
	text        []byte
	line, index int // counted from 1; index is within the line
}

// words yields what stands between white space.
func words(text []byte) iter.Seq[word] {
	return func(yield func(word) bool) {
		var w word
		for line := range bytes.Lines(text) {
			w.line, w.index = w.line+1, 0
			for w.text = range bytes.FieldsSeq(line) {
				if w.index++; !yield(w) {
					return
				}
			}
		}
	}
}

// A difference is where an answer first departs from the expected one.
type difference struct{ got, want word }

// firstDifference compares two answers word by word, and returns nil if they agree.
func firstDifference(got, want []byte, tolerance Tolerance) *difference {
	nextWanted, stop := iter.Pull(words(want))
	defer stop()
	for printed := range words(got) {
		if wanted, _ := nextWanted(); !tolerance.accepts(printed.text, wanted.text) {
			return &difference{printed, wanted}
		}
	}
	if wanted, more := nextWanted(); more {
		return &difference{want: wanted}
	}
	return nil
}

func (d *difference) String() string {
	got, want := d.got.text, d.want.text
	switch {
	case got == nil:
		return fmt.Sprintf("the output ends early: expected %s, as word %d of line %d", excerpt(want, 0), d.want.index, d.want.line)
	case want == nil:
		return fmt.Sprintf("line %d, word %d: got %s, expected no more output", d.got.line, d.got.index, excerpt(got, 0))
	}
	same := 0
	for same < min(len(got), len(want)) && got[same] == want[same] {
		same++
	}
	text := fmt.Sprintf("line %d, word %d: got %s, expected %s", d.got.line, d.got.index, excerpt(got, same), excerpt(want, same))
	if x, y := parseDecimal(got), parseDecimal(want); x != nil && y != nil && bytes.ContainsAny(want, ".eE") {
		miss, _ := x.Abs(x.Sub(x, y)).Float64()
		text += fmt.Sprintf(", which is off by %.2g; --tolerance sets the error that is allowed", miss)
	}
	return text
}

// excerpt quotes a word, or of a long one the part around an offset.
func excerpt(word []byte, at int) string {
	const reach = 30
	from, to := max(at-reach, 0), min(at+reach, len(word))
	text := fmt.Sprintf("%q", strings.ToValidUTF8(string(word[from:to]), "\ufffd"))
	if from > 0 {
		text = "..." + text
	}
	if to < len(word) {
		text += "..."
	}
	return text
}
