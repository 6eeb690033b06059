package scluster

import (
	"fmt"
	"strconv"
)

// FormatCases returns the input file that holds the cases.
func FormatCases(cases []Case) []byte {
	text := fmt.Appendln(nil, len(cases))
	for _, c := range cases {
		text = fmt.Appendln(text, c.N, c.K())
		text = c.AppendAnswer(text, c.Homes())
		for _, who := range c.People {
			text = fmt.Appendln(text, who.Power)
		}
	}
	return text
}

// AppendAnswer appends the answer's part of an output file to text.
func (c Case) AppendAnswer(text []byte, a Answer) []byte {
	for _, row := range c.Grid(a) {
		for _, who := range row {
			text = append(strconv.AppendInt(text, int64(who), 10), ' ')
		}
		text[len(text)-1] = '\n'
	}
	return text
}
