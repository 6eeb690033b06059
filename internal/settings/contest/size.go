package contest

import (
	"fmt"
	"math"
	"strings"

	"github.com/dustin/go-humanize"
)

// A Size is a number of bytes.
type Size int64

// The units in which judges state sizes.
const (
	MB  Size = 1e6
	MiB Size = 1 << 20
)

// ParseSize reads a size with its unit, such as "256MB" or "8 MiB", or else "0".
func ParseSize(text string) (Size, error) {
	// ParseBytes would take a bare number for bytes, and read "1,5 GB" as 15 GB.
	text = strings.TrimSpace(text)
	size, err := humanize.ParseBytes(text)
	if err != nil || size > math.MaxInt64 || strings.Contains(text, ",") || text != "0" && !strings.HasSuffix(strings.ToUpper(text), "B") {
		return 0, fmt.Errorf(`%q is not a size such as "500MB" or "2GiB"`, text)
	}
	return Size(size), nil
}

// String writes a size exactly, in the unit that it was likeliest stated in.
func (s Size) String() string {
	switch {
	case s%MiB == 0:
		return fmt.Sprintf("%d MiB", s/MiB)
	case s%MB == 0:
		return fmt.Sprintf("%d MB", s/MB)
	}
	return humanize.Comma(int64(s)) + " bytes"
}
