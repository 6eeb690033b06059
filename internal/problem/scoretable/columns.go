package scoretable

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// none is the index of a column that a table does not have.
const none = -1

var seedNames = []string{"seed", "test", "case"}

const scoreName = "score"

// headerAmong returns the last of the rows that names a column, or else the last. A row of one cell is a title.
func headerAmong(rows []row) (header []string) {
	isName := func(cell string) bool {
		return isCalled(cell, scoreName) || slices.ContainsFunc(seedNames, func(name string) bool { return isCalled(cell, name) })
	}
	for _, r := range rows {
		if len(filled(r)) > 1 && (slices.ContainsFunc(r.cells, isName) || !slices.ContainsFunc(header, isName)) {
			header = r.cells
		}
	}
	return header
}

// columns are the indexes of those that are read.
type columns struct{ seed, score, verdict int }

// columns finds the columns by the options, or else by their names. Of only two, the seed's is otherwise the first.
func (t *table) columns(opt Options) (at columns, err error) {
	for _, r := range t.rows {
		if t.header != nil && len(r.cells) > len(t.header) && strings.ContainsRune(", ", t.separator) {
			return at, t.fault(r, "this row has %d cells and the header %d; name every column, and put quotes around a cell that holds %q",
				len(r.cells), len(t.header), t.separator)
		}
	}
	if at.seed, err = t.column("--seed-column", opt.SeedColumn, seedNames...); err != nil {
		return at, err
	}
	if at.score, err = t.column("--score-column", opt.ScoreColumn, scoreName); err != nil {
		return at, err
	}
	at.verdict = slices.IndexFunc(t.header, func(cell string) bool { return isCalled(cell, "verdict") || isCalled(cell, "status") })

	if used := filled(append([]row{{cells: t.header}}, t.rows...)...); len(used) == 2 {
		free := slices.DeleteFunc(used, func(i int) bool { return i == at.seed || i == at.score })
		if at.seed == none {
			at.seed, free = free[0], free[1:]
		}
		if at.score == none {
			at.score = free[0]
		}
	}
	switch {
	case at.seed == none && at.score == none:
		return at, t.unclear("the seeds and which the scores", "--seed-column and --score-column")
	case at.seed == none:
		return at, t.unclear("the seeds", "--seed-column")
	case at.score == none:
		return at, t.unclear("the scores", "--score-column")
	case at.seed == at.score:
		return at, fmt.Errorf("%s: column %d cannot hold both the seeds and the scores; name another", t.name, at.seed+1)
	}
	return at, nil
}

// column returns the one that a flag has chosen, or else that of the first of the names which the header has, or none.
func (t *table) column(flag, chosen string, names ...string) (int, error) {
	if number, err := strconv.Atoi(chosen); err == nil && slices.Contains(filled(t.rows...), number-1) {
		return number - 1, nil
	} else if chosen != "" {
		names = []string{chosen}
	}
	for _, name := range names {
		called := func(cell string) bool { return isCalled(cell, name) }
		if i := slices.IndexFunc(t.header, called); i >= 0 && slices.ContainsFunc(t.header[i+1:], called) {
			return none, fmt.Errorf("%s has several columns called %s; choose one with %s and its number, from 1", t.name, name, flag)
		} else if i >= 0 {
			return i, nil
		}
	}
	if chosen != "" {
		return none, fmt.Errorf("%s has no column %q for %s; %s", t.name, chosen, flag, t.outline())
	}
	return none, nil
}

func isCalled(cell, name string) bool {
	return strings.EqualFold(strings.TrimLeft(cell, "# "), strings.TrimLeft(name, "# "))
}

func (t *table) unclear(what, flags string) error {
	return fmt.Errorf("%s does not say which column holds %s: %s; choose with %s, by name or by number from 1", t.name, what, t.outline(), flags)
}

func (t *table) outline() string {
	if t.header == nil {
		return fmt.Sprintf("it has %d columns and no header", len(filled(t.rows...)))
	}
	return fmt.Sprintf("its header is %.30q", t.header[:min(len(t.header), 20)])
}
