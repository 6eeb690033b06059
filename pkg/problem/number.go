package problem

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
)

var errNoNumber = errors.New("printed no number on standard output")

var (
	// decoration matches a change of colour, or a row of dots.
	decoration = regexp.MustCompile(`\x1b\[[0-9;]*[A-Za-z]|\.{2,}`)
	// number captures a number that is not the end of a word, as in "x86" or "case-3".
	number = regexp.MustCompile(`(?i)(?:^|[^\w.])([-+]?(?:\d{1,3}(?:,\d{3})+\b(?:\.\d+)?|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|(?:nan|inf|infinity)\b))|[a-z_]-\d+`)
)

// lastNumber finds the score in what a scorer printed. An error says what the scorer did.
func lastNumber(text string) (float64, error) {
	for text != "" {
		start := strings.LastIndexByte(text, '\n') + 1
		line := decoration.ReplaceAllString(text[start:], " ")
		text = text[:max(start-1, 0)]
		last := ""
		for _, match := range number.FindAllStringSubmatch(line, -1) {
			if match[1] != "" {
				last = match[1]
			}
		}
		if last == "" {
			continue
		}
		x, err := strconv.ParseFloat(strings.ReplaceAll(last, ",", ""), 64)
		if err != nil || math.IsNaN(x) || math.IsInf(x, 0) {
			return 0, fmt.Errorf("printed %.40s, which is not a finite number", last)
		}
		return x, nil
	}
	return 0, errNoNumber
}
