package contest

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// A Seed names a test file.
type Seed uint64

// maxSeeds keeps a typo from filling the memory.
const maxSeeds = 1_000_000

// ParseSeed reads one seed, in decimal.
func ParseSeed(text string) (Seed, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 64)
	if errors.Is(err, strconv.ErrRange) {
		return 0, fmt.Errorf("%.50s is too large; the largest seed is %d", text, Seed(math.MaxUint64))
	} else if err != nil {
		return 0, fmt.Errorf("%q is not a whole number from 0 up", text)
	}
	return Seed(n), nil
}

// ParseSeeds reads a list such as "1-20" or "3,7,10-12". A seed that is repeated counts once.
func ParseSeeds(list string) ([]Seed, error) {
	var seeds []Seed
	seen := make(map[Seed]bool)
	for part := range strings.SplitSeq(list, ",") {
		from, to, isRange := strings.Cut(part, "-")
		if !isRange {
			to = from
		}
		first, err1 := strconv.ParseUint(strings.TrimSpace(from), 10, 64)
		last, err2 := strconv.ParseUint(strings.TrimSpace(to), 10, 64)
		switch {
		case errors.Is(err1, strconv.ErrRange) || errors.Is(err2, strconv.ErrRange):
			return nil, fmt.Errorf("%.50s is too large; the largest seed is %d", part, Seed(math.MaxUint64))
		case err1 != nil || err2 != nil:
			return nil, fmt.Errorf("%q is not a seed or a range of seeds; write 7, 1-20 or 1-5,9", part)
		case last < first:
			return nil, fmt.Errorf("the range %s runs backwards; write %d-%d", part, last, first)
		case last-first >= uint64(maxSeeds-len(seeds)):
			return nil, fmt.Errorf("%s is more than %d seeds; name fewer", list, maxSeeds)
		}
		for offset := range last - first + 1 {
			if seed := Seed(first + offset); !seen[seed] {
				seeds, seen[seed] = append(seeds, seed), true
			}
		}
	}
	return seeds, nil
}

// FormatSeeds writes seeds as ParseSeeds reads them, with neighbours joined into ranges.
func FormatSeeds(seeds []Seed) string {
	var parts []string
	for i := 0; i < len(seeds); i++ {
		first := seeds[i]
		for i+1 < len(seeds) && seeds[i+1] == seeds[i]+1 && seeds[i+1] != 0 {
			i++
		}
		if seeds[i] == first {
			parts = append(parts, fmt.Sprint(first))
		} else {
			parts = append(parts, fmt.Sprintf("%d-%d", first, seeds[i]))
		}
	}
	return strings.Join(parts, ",")
}
