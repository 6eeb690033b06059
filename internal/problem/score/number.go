package score

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"quench/internal/runner/process"
)

// A Number is a score as read.
type Number struct {
	Value  float64
	Caveat Caveat // zero if there is none
}

// A Caveat is what the user should know about how a number was read. One of each Kind is enough.
type Caveat struct {
	Kind, Text string
}

// An AmbiguousError is a number in another notation than the one that is read: a point for the decimal mark,
// and perhaps a separator between groups of three digits. It is the tool's fault, and not the answer's.
type AmbiguousError struct {
	Text    string
	Partial bool // it is in a sound notation, but score_pattern has left out its sign or some digits
}

func (e AmbiguousError) Error() string {
	if e.Partial {
		return fmt.Sprintf("printed a number of which score_pattern takes only %.40s; widen its group, as in 'Score = (\\S+)'", e.Text)
	}
	return fmt.Sprintf("printed %.60q, which is ambiguous; have it print a plain number such as Score = 1234.5, perhaps by LC_ALL=C", e.Text)
}

// separators may stand between groups of three digits.
const separators = ",_'’\u00a0\u2009\u202f"

var (
	// numeral takes in every mark between digits, so that no number is read in part.
	numeral = regexp.MustCompile(`(?i)^(?:[-+]|- +)?(?:0x[0-9a-f]+|(?:\d+(?:[.` + separators + `]\d+)*\.?|\.\d+)(?:e[-+]?\d+)?|(?:nan|inf|infinity)\b|∞)`)
	// continued matches a number that what follows gives another value: 12k, 3×10^5, 2^20, 1 234, or a backspace.
	continued    = regexp.MustCompile(`^[-+]?(?:[\d.,]+(?:[kKMG]\b|\^\d| ?[x×*] ?10|\*\*\d|\x08)|\d{1,3} \d{3}(?:\D|$))`)
	moreDigits   = regexp.MustCompile(`^(?:[.` + separators + `]?\d|[eE][-+]?\d)`)
	zeroFraction = regexp.MustCompile(`^\.0+\s`)

	plain    = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$`)
	grouped  = regexp.MustCompile(`^[1-9]\d{0,2}(?:[` + separators + `]\d{3})+(?:\.\d*)?$`)
	oneComma = regexp.MustCompile(`^\d+,\d+$`)
)

// leadingNumber reads the number that a line starts with, and returns how many bytes that takes.
func leadingNumber(line string) (n Number, length int, err error) {
	text := strings.TrimLeft(line, " \t\u00a0")
	token := numeral.FindString(text)
	switch {
	case token == "":
		return n, 0, ErrNone
	case continued.MatchString(text):
		return n, 0, AmbiguousError{Text: text}
	}
	n, err = parse(token)
	return n, len(line) - len(text) + len(token), err
}

func parse(token string) (n Number, err error) {
	digits := strings.ToLower(strings.TrimLeft(token, "+- "))
	switch {
	case !strings.ContainsAny(digits, "0123456789"):
		return n, fmt.Errorf("printed %s, which is not a finite number", token)
	case plain.MatchString(digits):
	case grouped.MatchString(digits) && !hasDecimalComma(digits):
		if oneComma.MatchString(digits) {
			n.Caveat = Caveat{"comma", fmt.Sprintf("the score %s is read as %s; if its comma is a decimal mark, have it printed with a point", token, strings.Replace(token, ",", "", 1))}
		}
		digits = strings.Join(strings.FieldsFunc(digits, func(r rune) bool { return strings.ContainsRune(separators, r) }), "")
	default:
		return n, AmbiguousError{Text: token}
	}
	if n.Value, err = strconv.ParseFloat(digits, 64); err != nil || n.Value > process.MaxFigure {
		return n, fmt.Errorf("printed %.40s, which is too large; scores are at most %g", token, process.MaxFigure)
	}
	if whole, _, _ := strings.Cut(digits, "."); n.Value >= 1<<53 && !strings.Contains(digits, "e") {
		if kept := new(big.Float).SetFloat64(n.Value).Text('f', 0); kept != strings.TrimLeft(whole, "0") {
			n.Caveat = Caveat{"rounded", fmt.Sprintf("the score %s is rounded to %s; past 2^53, scores that differ only in their last digits tie", token, kept)}
		}
	}
	if token[0] == '-' && n.Value != 0 {
		n.Value = -n.Value
	}
	return n, nil
}

// hasDecimalComma reports whether digits have a comma beside another separator, as 1'234,567 has.
func hasDecimalComma(digits string) bool {
	return strings.Contains(digits, ",") && strings.ContainsAny(digits, strings.TrimPrefix(separators, ","))
}
