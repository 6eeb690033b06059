// Package strconv reads the prefixes 0b and 0o, and underscores, for a library whose base 0 does not.
package strconv

import (
	"strconv"
	"strings"
)

// ParseIntAnyPrefix is [strconv.ParseInt].
func ParseIntAnyPrefix(s string, base, bitSize int) (int64, error) {
	digits, base := withBase(s, base)
	n, err := strconv.ParseInt(digits, base, bitSize)
	return n, quoting(s, err)
}

// ParseUintAnyPrefix is [strconv.ParseUint].
func ParseUintAnyPrefix(s string, base, bitSize int) (uint64, error) {
	digits, base := withBase(s, base)
	n, err := strconv.ParseUint(digits, base, bitSize)
	return n, quoting(s, err)
}

// withBase returns s with only its sign and digits, and their base. It leaves a faulty number faulty.
func withBase(s string, base int) (string, int) {
	digits := strings.TrimLeft(s, "+-")
	if base != 0 || digits == "" || digits[0] == '_' || strings.Contains(s+"_", "__") {
		return s, base
	}
	sign := s[:len(s)-len(digits)]
	if base = 10; digits[0] == '0' {
		base = 8
	}
	if base == 8 && len(digits) > 2 {
		if i := strings.IndexByte("bBoOxX", digits[1]); i >= 0 {
			digits, base = "0"+digits[2:], []int{2, 8, 16}[i/2]
		}
	}
	return sign + strings.Replace(digits, "_", "", -1), base
}

func quoting(s string, err error) error {
	if fault, ok := err.(*strconv.NumError); ok {
		fault.Num = s
	}
	return err
}
