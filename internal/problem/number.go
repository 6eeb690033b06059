package problem

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"

	"quench/internal/runner/process"
)

var errNoNumber = errors.New("printed no number on standard output")

// An ambiguity is a score that can be read in two ways. It is the tool's fault, and not the answer's.
type ambiguity struct{ text string }

func (a ambiguity) Error() string {
	return fmt.Sprintf("printed %.60q, which is ambiguous; have it print a plain number such as Score = 1234.5, or pick one out with score_pattern", a.text)
}

// A number is a score as read.
type number struct {
	value float64
	text  string
	// Continental is set if its decimal mark must be a comma, and doubtful if that would give it another value.
	continental, doubtful bool
	caveat                string // what the user should know about how it was read
}

const (
	// spacers are the marks that can only part groups of digits.
	spacers = "_'’\u00a0\u2009\u202f"
	// numeral takes in every mark between digits, so that no number is read in part.
	numeral = `[-+]?(?:0x[0-9a-f]+|(?:\d+(?:[.,` + spacers + `]\d+)*\.?|\.\d+)(?:e[-+]?\d+)?|(?:nan|inf|infinity)\b|∞)`
)

var (
	// anyNumeral captures a number that is not the end of a word, as in "x86" or "case-3".
	anyNumeral   = regexp.MustCompile(`(?i)(?:^|[^\w.])(` + numeral + `)|[a-z_]-\d+`)
	firstNumeral = regexp.MustCompile(`(?i)^` + numeral)
	// scaled matches what gives the digits before it another value: 12k, 3×10^5, 2^20.
	scaled = regexp.MustCompile(`^(?:[kKMG]\b|\^\d| ?[x×*] ?10|\*\*\d)`)
	// spaced matches further groups of digits, and spacedBefore the earlier ones.
	spaced       = regexp.MustCompile(`^ \d{3}(?:\D|$)`)
	spacedBefore = regexp.MustCompile(`(?:^|[^\w.,])\d{1,3} $`)
	// looseSign matches a dash that may be the next number's sign.
	looseSign = regexp.MustCompile(`(?:^|[:=]) *- +$`)
	// partOf matches the end of what makes the next digits part of something: 85/100, 10^5.
	partOf = regexp.MustCompile(`\d(?:/|\^|\*\*)$`)

	dots        = regexp.MustCompile(`\.{2,}`)
	threeDigits = regexp.MustCompile(`^\d{3}(?:\D|$)`)
	shortWhole  = regexp.MustCompile(`^[-+]?\d{1,3}$`)
	plain       = regexp.MustCompile(`^(?:\d+\.?\d*|\.\d+)$`)
	eitherWay   = regexp.MustCompile(`^[1-9]\d{0,2}[.,]\d{3}$`)
	english     = regexp.MustCompile(`^[1-9]\d{0,2}(?:(?:,\d{3})+|(?:[` + spacers + `]\d{3})+)(?:\.\d*)?$`)
	continental = regexp.MustCompile(`^(?:\d+,\d+|[1-9]\d{0,2}(?:(?:\.\d{3})+|(?:[` + spacers + `]\d{3})+)(?:,\d+|\.)?)$`)
)

// leadingNumber reads the number that text starts with, where a label or a pattern has said that the score is.
func leadingNumber(text string) (number, error) {
	text = strings.TrimLeft(text, " \t\u00a0")
	if rest, negative := strings.CutPrefix(text, "- "); negative {
		text = "-" + strings.TrimLeft(rest, " ")
	}
	token := firstNumeral.FindString(text)
	if token == "" {
		return number{}, errNoNumber
	}
	if rest := text[len(token):]; scaled.MatchString(rest) || spaced.MatchString(rest) && shortWhole.MatchString(token) {
		line, _, _ := strings.Cut(text, "\n")
		return number{}, ambiguity{line}
	}
	return readNumeral(token)
}

// lastNumber finds the score in a text that does not label it. An error says what the tool did.
func lastNumber(text string) (number, error) {
	for text != "" {
		var line string
		text, line = cutLastLine(text)
		line = dots.ReplaceAllString(line, " ")
		from, to := -1, -1
		for _, match := range anyNumeral.FindAllStringSubmatchIndex(line, -1) {
			if match[2] >= 0 {
				from, to = match[2], match[3]
			}
		}
		if from >= 0 {
			return numberAmong(line[max(from-16, 0):from], line[from:to], line[to:])
		}
	}
	return number{}, errNoNumber
}

// cutLastLine also cuts a very long line at a space, so that the search for its last number need not read all of it.
func cutLastLine(text string) (rest, line string) {
	const long = 64 << 10
	window := max(len(text)-long, 0)
	at := strings.LastIndexByte(text[window:], '\n')
	if at >= 0 {
		at += window
	} else if at = strings.LastIndexAny(text[:window], " \t\n"); at < 0 {
		return "", text
	}
	return text[:at], text[at+1:]
}

// numberAmong reads a token that only its place marks as the score, and that may as well be part of a list.
func numberAmong(before, token, after string) (number, error) {
	n, err := readNumeral(token)
	grouped := threeDigits.MatchString(token) && spacedBefore.MatchString(before)
	switch {
	case err != nil:
		return n, err
	case n.continental && strings.Contains(token, ",") && !strings.ContainsAny(token, "."+spacers):
		return number{}, ambiguity{token}
	case scaled.MatchString(after), looseSign.MatchString(before), partOf.MatchString(before), grouped && token[0] == '0':
		return number{}, ambiguity{before + token + after}
	case grouped:
		n.caveat = fmt.Sprintf("the score in %q is taken to be %s; if those digits are one number, have it printed without spaces", strings.TrimSpace(before+token), token)
	}
	return n, nil
}

func readNumeral(token string) (number, error) {
	n := number{text: token}
	unsigned := strings.ToLower(strings.TrimLeft(token, "+-"))
	digits, exponent, _ := strings.Cut(unsigned, "e")
	without := func(marks string) string {
		return strings.Join(strings.FieldsFunc(digits, func(r rune) bool { return strings.ContainsRune(marks, r) }), "")
	}
	n.doubtful = eitherWay.MatchString(digits)
	switch {
	case !strings.ContainsAny(digits, "0123456789"):
		return n, fmt.Errorf("printed %s, which is not a finite number", token)
	case plain.MatchString(digits):
	case english.MatchString(digits) && exponent == "":
		if digits = without("," + spacers); n.doubtful {
			n.caveat = fmt.Sprintf("the score %s is read as %s; if its comma is a decimal mark, have it printed with a point", token, digits)
		}
	case continental.MatchString(digits):
		digits, n.continental, n.doubtful = strings.Replace(without("."+spacers), ",", ".", 1), true, false
	default:
		return n, ambiguity{token}
	}
	if exponent != "" {
		digits += "e" + exponent
	}
	var err error
	if n.value, err = strconv.ParseFloat(digits, 64); err != nil || n.value > process.MaxFigure {
		return n, fmt.Errorf("printed %.40s, which is too large; scores are at most %g", token, process.MaxFigure)
	}
	if whole, _, _ := strings.Cut(digits, "."); n.value >= 1<<53 && exponent == "" {
		if kept := new(big.Float).SetFloat64(n.value).Text('f', 0); kept != strings.TrimLeft(whole, "0") {
			n.caveat = fmt.Sprintf("the score %s is rounded to %s; past 2^53, scores that differ only in their last digits tie", token, kept)
		}
	}
	if token[0] == '-' && n.value != 0 {
		n.value = -n.value
	}
	return n, nil
}
