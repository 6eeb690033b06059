package serve

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

var (
	seedRange  = regexp.MustCompile(`^(\d+)(?:-(\d+))?$`)
	inequality = regexp.MustCompile(`^([^<>=]+)(<=|>=|<|>|=)(.*)$`)
	spacedSign = regexp.MustCompile(`\s*([<>=]+)\s*`)
)

// A filter chooses rows of the table of seeds.
type filter func(*seedRow) bool

// parseFilter reads terms that spaces or commas divide. A row passes if its seed is in any of the ranges, such as 7
// or 1-20, and it meets every other term: a bound on a feature or a figure, such as N>=50, or a word that is part of
// its file's name, a verdict or a reason.
func parseFilter(text string, rows []*seedRow) (filter, error) {
	var ranges, others []filter
	for term := range strings.FieldsSeq(strings.ReplaceAll(spacedSign.ReplaceAllString(text, "$1"), ",", " ")) {
		var f filter
		var err error
		if parts := seedRange.FindStringSubmatch(term); parts != nil {
			f, err = rangeFilter(parts[1], cmp.Or(parts[2], parts[1]))
			ranges = append(ranges, f)
		} else if parts := inequality.FindStringSubmatch(term); parts != nil {
			f, err = boundFilter(parts[1], parts[2], parts[3], rows)
			others = append(others, f)
		} else {
			others = append(others, wordFilter(strings.ToLower(term)))
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w", term, err)
		}
	}
	return func(row *seedRow) bool {
		inRange := ranges == nil || slices.ContainsFunc(ranges, func(f filter) bool { return f(row) })
		return inRange && !slices.ContainsFunc(others, func(f filter) bool { return !f(row) })
	}, nil
}

func rangeFilter(from, to string) (filter, error) {
	first, firstErr := contest.ParseSeed(from)
	last, lastErr := contest.ParseSeed(to)
	return func(row *seedRow) bool { return first <= row.Seed && row.Seed <= last }, cmp.Or(firstErr, lastErr)
}

func boundFilter(name, sign, number string, rows []*seedRow) (filter, error) {
	bound, err := strconv.ParseFloat(number, 64)
	if err != nil {
		return nil, fmt.Errorf("a number must follow %s", sign)
	}
	known := func(r *result.Result) bool { _, ok := r.Figure(name); return ok }
	if !slices.ContainsFunc(rows, func(row *seedRow) bool { return row.has(known) }) {
		return nil, fmt.Errorf("these runs have no feature or [DATA] figure named %s", name)
	}
	within := func(r *result.Result) bool {
		x, ok := r.Figure(name)
		return ok && strings.Contains(sign, [...]string{"<", "=", ">"}[cmp.Compare(x, bound)+1])
	}
	return func(row *seedRow) bool { return row.has(within) }, nil
}

func wordFilter(word string) filter {
	mentions := func(r *result.Result) bool {
		return strings.Contains(strings.ToLower(r.File+" "+string(r.Verdict)+" "+r.Reason), word)
	}
	return func(row *seedRow) bool { return row.has(mentions) }
}
