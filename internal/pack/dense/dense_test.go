package dense

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode"
	"unicode/utf16"

	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/rangetable"
)

func TestDigitsSurviveAPaste(t *testing.T) {
	old := rangetable.Assigned("4.1.0") // the oldest that there is a table of
	for _, r := range slices.Concat(ascii.digits(), ideographs.digits()) {
		class, _ := bidi.LookupRune(r)
		if !unicode.Is(old, r) || !unicode.In(r, unicode.L, unicode.N, unicode.P, unicode.S) || r == '`' || utf16.RuneLen(r) != 1 ||
			r > unicode.MaxASCII && (class.Class() != bidi.L || !norm.NFC.PropertiesString(string(r)).BoundaryBefore()) ||
			!norm.NFKD.IsNormalString(string(r)) {
			t.Errorf("%U may not survive", r)
		}
	}
}

// decode is the reference for the decoder that is packed.
func (a alphabet) decode(text string) (data []byte) {
	digits := a.digits()
	number, bound := uint64(0), uint64(1)
	for _, r := range text {
		digit, _ := slices.BinarySearch(digits, r)
		number, bound = number*uint64(len(digits))+uint64(digit), bound*uint64(len(digits))
		for ; bound >= 1<<precision; number, bound = number>>8, bound>>8 {
			data = append(data, byte(number))
		}
	}
	return data
}

func TestEveryLengthComesBack(t *testing.T) {
	random := make([]byte, 70)
	rand.NewChaCha8([32]byte{}).Read(random)
	for _, a := range []alphabet{ascii, ideographs} {
		bits := math.Log2(float64(len(a.digits())))
		for _, all := range []string{string(random), strings.Repeat("\x00", 70), strings.Repeat("\xff", 70)} {
			for n := range len(all) {
				text := a.encode([]byte(all[:n]))
				if got := a.decode(text); !strings.HasPrefix(string(got), all[:n]) {
					t.Fatalf("%q comes back as %q", all[:n], got)
				}
				if got, most := len([]rune(text)), float64(8*n+precision)/bits+1; float64(got) > most {
					t.Fatalf("%d bytes take %d digits, want at most %.1f", n, got, most)
				}
			}
		}
	}
}

func TestLiteral(t *testing.T) {
	for data, want := range map[string]string{
		"é\n\t\\":     "`é\n\t\\`",
		"é\r\n`":      `"é\r\n` + "`\"",
		"a\u00a0\x1b": `"a\u00a0\x1b"`,
		"\u202eab":    `"\u202eab"`,
		"e\u0301":     `"e\u0301"`,
		"\u212b":      `"\u212b"`,
		"é\xff":       `"\u00e9\xff"`,
	} {
		got := Literal([]byte(data))
		if back, _ := strconv.Unquote(got); got != want || back != data {
			t.Errorf("%q is written %s, want %s", data, got, want)
		}
	}
}
