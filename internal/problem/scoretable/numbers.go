package scoretable

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"quench/internal/problem/score"
)

// A notation is a way to write numbers: a decimal mark, and perhaps other marks between groups of three digits.
type notation struct {
	decimal string
	pattern *regexp.Regexp
}

var (
	point = newNotation(".", ",")
	comma = newNotation(",", ".")
)

func newNotation(decimal, grouping string) notation {
	const pattern = `^([-+−]?)(\d*|[1-9]\d{0,2}(?:[%s'’ \x{a0}\x{2009}\x{202f}]\d{3})+)(?:[%s](\d*))?([eE][-+]?\d+)?$`
	return notation{decimal, regexp.MustCompile(fmt.Sprintf(pattern, grouping, decimal))}
}

var (
	errNoNumber = errors.New("is not a number; write one, or a verdict such as invalid or TLE, or remove the row")
	errRounded  = errors.New("has lost digits to a spreadsheet's scientific format; format the column as whole numbers, and save it again")
	nonDigit    = regexp.MustCompile(`\D`)
)

func (n notation) read(cell string) (float64, error) {
	parts := n.pattern.FindStringSubmatch(cell)
	if parts == nil {
		return 0, errNoNumber
	}
	sign, whole, fraction, exponent := strings.Replace(parts[1], "−", "-", 1), nonDigit.ReplaceAllString(parts[2], ""), parts[3], parts[4]
	x, ok := score.Figure(sign + whole + "." + fraction + exponent)
	if !ok {
		return 0, errNoNumber
	}
	if shift, err := strconv.Atoi(strings.TrimPrefix(exponent, "E+")); err == nil && shift > len(fraction) {
		return 0, errRounded
	}
	return x, nil
}

func isNumber(cell string) bool {
	_, asPoint := point.read(cell)
	_, asComma := comma.read(cell)
	return asPoint != errNoNumber || asComma != errNoNumber
}

// scores reads a column in the one notation that fits all of it. Where both do, as with 12,345, that is an error,
// except that a plain number such as 12.345 is taken as it is, unless the table has the semicolons of a country that writes 12,5.
func (t *table) scores(rows []row, column int, decimal string) ([]float64, error) {
	var readings [][]float64
	furthest, cause := -1, error(nil)
	for _, n := range []notation{point, comma} {
		if decimal != "" && decimal != n.decimal {
			continue
		}
		if scores, err := n.readColumn(rows, column); err == nil {
			readings = append(readings, scores)
		} else if len(scores) > furthest {
			furthest, cause = len(scores), err
		}
	}
	if readings == nil {
		cell := rows[furthest].cell(column)
		if cause == errNoNumber && isNumber(cell) {
			cause = errors.New("has another decimal mark than the rest of the table; write all scores alike")
		}
		return nil, t.fault(rows[furthest], "the score %.40q %v", cell, cause)
	}
	for i, r := range rows {
		cell, x, y := r.cell(column), readings[0][i], readings[len(readings)-1][i]
		if x != y && (t.separator == ';' || strings.Contains(cell, ",")) {
			return nil, t.fault(r, "the score %s may be %v or %v; give the decimal mark with --decimal . or --decimal ,", cell, x, y)
		}
	}
	return readings[0], nil
}

// readColumn returns the numbers before the first cell that is none.
func (n notation) readColumn(rows []row, column int) (numbers []float64, err error) {
	for _, r := range rows {
		x, err := n.read(r.cell(column))
		if err != nil {
			return numbers, err
		}
		numbers = append(numbers, x)
	}
	return numbers, nil
}
