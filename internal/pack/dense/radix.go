package dense

import (
	"fmt"
	"slices"
	"strings"

	"quench/internal/settings/contest"
)

// An alphabet is the digits of a base, as rising ranges of characters.
type alphabet []struct{ first, last rune }

var (
	// ascii is every visible character of one byte that a raw string can hold: 6.54 bits each.
	ascii = alphabet{{'!', '_'}, {'a', '~'}}
	// ideographs are the Han and Yi letters of Unicode 3.0: 14.81 bits each. Each is one UTF-16 code unit,
	// is written from left to right, and is left alone by every form of normalisation, unlike Hangul.
	ideographs = alphabet{{0x3400, 0x4DB5}, {0x4E00, 0x9FA5}, {0xA000, 0xA48C}}
)

func alphabetFor(unit contest.Unit) alphabet {
	if unit == contest.Characters {
		return ideographs
	}
	return ascii
}

func (a alphabet) digits() (digits []rune) {
	for _, span := range a {
		for r := span.first; r <= span.last; r++ {
			digits = append(digits, r)
		}
	}
	return digits
}

// The decoder is a streaming radix conversion. It holds a number and a bound on it. Each digit multiplies
// both by the base, and while the bound is at least 1<<precision, it takes a byte off both. Rounding the
// bound down then wastes less than a byte in a megabyte.
const precision = 32

// encode runs the decoder backwards. When that takes a byte depends on the bound alone, not on the data.
func (a alphabet) encode(data []byte) string {
	digits := a.digits()
	base := uint64(len(digits))
	var taken []uint8 // how many bytes follow each digit
	total := 0
	for bound := uint64(1); total < len(data); {
		before := total
		for bound *= base; bound >= 1<<precision; bound >>= 8 {
			total++
		}
		taken = append(taken, uint8(total-before))
	}

	data = slices.Concat(data, make([]byte, total-len(data)))
	text, number := make([]rune, len(taken)), uint64(0)
	for i, n := range slices.Backward(taken) {
		for range n {
			total--
			number = number<<8 | uint64(data[total])
		}
		text[i], number = digits[number%base], number/base
	}
	return string(text)
}

// decoder returns the function that undoes encode, in the oldest Go, as a format of a [codegen.Draft].
func (a alphabet) decoder() string {
	var closeGaps strings.Builder
	for i := len(a) - 1; i > 0; i-- {
		fmt.Fprintf(&closeGaps, "if c > %d {\nc -= %d\n}\n", a[i-1].last, a[i].first-a[i-1].last-1)
	}
	return fmt.Sprintf(`// The first size bytes that digits in base %[1]d stand for.
func $1(size #int, digits #string) #string {
	var data []#byte
	var number, bound #uint64 = 0, 1
	for _, c := range digits {
		%[2]snumber = number*%[1]d + #uint64(c-%[3]d)
		for bound *= %[1]d; bound >= 1<<%[4]d; bound >>= 8 {
			data = #append(data, #byte(number))
			number >>= 8
		}
	}
	return #string(data[:size])
}`, len(a.digits()), &closeGaps, a[0].first, precision)
}
