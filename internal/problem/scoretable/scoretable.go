// Package scoretable reads a table of seeds and scores, as scripts and spreadsheets save one.
//
// Cells are separated by tabs, semicolons, commas or spaces. The data begin at the first row that holds a number,
// and the header is among the rows before that. A table that could be read in two ways is an error.
package scoretable

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"

	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/settings/contest"
)

// Options settle what a table leaves open. Each may be empty.
type Options struct {
	SeedColumn, ScoreColumn string // a name in the header, or a number from 1
	Decimal                 string // the decimal mark, "." or ","

	Inputs map[contest.Seed]string // the names of the contest's ready tests, if it has such
}

// A table is a file, cut into cells.
type table struct {
	name      string
	separator rune
	header    []string // nil if there is none
	rows      []row
}

// A row is a line of a table, without the empty cells at its end.
type row struct {
	line  int
	cells []string
}

func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (t *table) fault(r row, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", t.name, r.line, fmt.Sprintf(format, args...))
}

// failures are the words that stand for a failed run, in lower case.
var failures = map[string]result.Verdict{
	"invalid": result.Invalid, "wa": result.Invalid, "failed": result.Invalid,
	"late": result.Late, "tle": result.Late,
	"crashed": result.Crashed, "re": result.Crashed,
	"memory-limit": result.MemoryLimit, "mle": result.MemoryLimit,
	"output-limit": result.OutputLimit, "ole": result.OutputLimit,
}

// Read returns the results in a table, with only their seeds, verdicts and scores. Messages call the table name.
func Read(name string, data []byte, opt Options) ([]result.Result, error) {
	t, err := parse(name, string(textfile.Decode(data)))
	if err != nil {
		return nil, err
	}
	at, err := t.columns(opt)
	if err != nil {
		return nil, err
	}
	var results []result.Result
	var scored []row
	seeds, lines := newSeedReader(opt.Inputs), make(map[contest.Seed]int)
	for _, r := range t.rows {
		seed, err := seeds.read(r.cell(at.seed))
		if err != nil {
			return nil, t.fault(r, "the seed %v; mend the row, or remove it", err)
		} else if first := lines[seed]; first != 0 {
			return nil, t.fault(r, "seed %d is on line %d too; keep one of the rows", seed, first)
		}
		lines[seed] = r.line
		verdict := cmp.Or(failures[strings.ToLower(r.cell(at.score))], failures[strings.ToLower(r.cell(at.verdict))])
		if verdict != "" {
			results = append(results, result.Result{Seed: seed, Verdict: verdict, Reason: fmt.Sprintf("line %d of %s says so", r.line, name)})
		} else {
			results, scored = append(results, result.Result{Seed: seed, Verdict: result.OK}), append(scored, r)
		}
	}
	scores, err := t.scores(scored, at.score, opt.Decimal)
	if err != nil {
		return nil, err
	}
	for i := range results {
		if results[i].Verdict == result.OK {
			results[i].Score, scores = scores[0], scores[1:]
		}
	}
	return results, nil
}

// parse cuts text at the first separator under which its first number has a cell beside it.
func parse(name, text string) (*table, error) {
	var malformed error
	for _, separator := range "\t;, " {
		rows, err := split(text, separator)
		start := slices.IndexFunc(rows, func(r row) bool { return slices.ContainsFunc(r.cells, isDatum) })
		if start < 0 {
			malformed = cmp.Or(err, malformed)
			continue
		}
		t := &table{name: name, separator: separator, header: headerAmong(rows[:start]), rows: slices.DeleteFunc(rows[start:], isRemark)}
		if separator == ' ' && t.header != nil && t.header[0] == "#" {
			t.header = t.header[1:]
		}
		if len(filled(t.rows...)) < 2 {
			continue
		}
		if err != nil {
			return nil, fmt.Errorf("%s: %w; save the table again as CSV", name, err)
		}
		return t, nil
	}
	const advice = "it needs a seed and a score on each line, as text with tabs, semicolons or commas; save a spreadsheet as CSV"
	if malformed != nil {
		return nil, fmt.Errorf("%s: %w; %s", name, malformed, advice)
	}
	return nil, fmt.Errorf("%s is not a table of scores: %s", name, advice)
}

func isDatum(cell string) bool {
	return isNumber(cell) || seedCell.MatchString(cell)
}

// split returns the rows that are not empty, as far as text is well formed.
func split(text string, separator rune) (rows []row, err error) {
	reader := csv.NewReader(strings.NewReader(text))
	reader.Comma, reader.FieldsPerRecord, reader.TrimLeadingSpace = separator, -1, separator != '\t'
	for {
		cells, err := reader.Read()
		if err == io.EOF {
			return rows, nil
		} else if err != nil {
			return rows, err
		}
		for i := range cells {
			cells[i] = strings.TrimSpace(cells[i])
		}
		for len(cells) > 0 && cells[len(cells)-1] == "" {
			cells = cells[:len(cells)-1]
		}
		if line, _ := reader.FieldPos(0); len(cells) > 0 {
			rows = append(rows, row{line, cells})
		}
	}
}

// filled returns the columns in which any of the rows has something, in order.
func filled(rows ...row) (columns []int) {
	for _, r := range rows {
		for i, cell := range r.cells {
			if at, found := slices.BinarySearch(columns, i); cell != "" && !found {
				columns = slices.Insert(columns, at, i)
			}
		}
	}
	return columns
}

var remark = regexp.MustCompile(`(?i)^(#( .*)?|(total|sum|mean|average):?)$`)

// isRemark reports whether a row is a comment or a summary of the others.
func isRemark(r row) bool {
	return remark.MatchString(r.cells[filled(r)[0]])
}
