package scluster

import "fmt"

// A Fault is what is wrong with a file or an answer.
type Fault struct {
	Case  int     // counted from one; 0 if no case is to blame
	Line  int     // counted from one; 0 if no line is to blame
	Cells []Point // the cells to blame, if any
	Cause string
}

func (f *Fault) Error() string {
	text := f.Cause
	if f.Line > 0 {
		text = fmt.Sprintf("line %d: %s", f.Line, text)
	}
	if f.Case > 0 {
		text = fmt.Sprintf("case %d: %s", f.Case, text)
	}
	return text
}

func faultAt(cells []Point, format string, args ...any) *Fault {
	return &Fault{Cells: cells, Cause: fmt.Sprintf(format, args...)}
}

// inCase blames a fault on the case with the given index.
func inCase(index int, err error) error {
	if fault, ok := err.(*Fault); ok {
		fault.Case = index + 1
	}
	return err
}

// Locate returns where each of k individuals stands, or a *Fault unless each stands exactly once.
func (g Grid) Locate(k int) (Answer, error) {
	at, seen := make(Answer, k), make([]bool, k)
	for row := range g {
		for col, who := range g[row] {
			p := Point{row, col}
			switch {
			case who == 0:
			case who < 0 || who > k:
				return nil, faultAt([]Point{p}, "%v is %d, and must be from 0 to %d", p, who, k)
			case seen[who-1]:
				return nil, faultAt([]Point{at[who-1], p}, "individual %d is repeated, at %v and at %v", who, at[who-1], p)
			default:
				at[who-1], seen[who-1] = p, true
			}
		}
	}
	for i := range seen {
		if !seen[i] {
			return nil, faultAt(nil, "individual %d is missing; each of 1 to %d must stand once", i+1, k)
		}
	}
	return at, nil
}

// Check returns a *Fault unless the answer gives everyone a cell of their own in one cluster.
// The fault of a split cluster lists every cell outside the largest part.
func (c Case) Check(a Answer) error {
	if len(a) != c.K() {
		return faultAt(nil, "the answer places %d individuals of %d", len(a), c.K())
	}
	grid := newGrid(c.N)
	for i, p := range a {
		if min(p.Row, p.Col) < 0 || max(p.Row, p.Col) >= c.N {
			return faultAt(nil, "%d at %v is off the grid", i+1, p)
		}
		if other := grid[p.Row][p.Col]; other != 0 {
			return faultAt([]Point{p}, "%d and %d both stand at %v", other, i+1, p)
		}
		grid[p.Row][p.Col] = i + 1
	}
	cluster, count, largest := clusters(grid, a)
	if count == 1 {
		return nil
	}
	var cut []Point
	for i, p := range a {
		if cluster[i] != largest {
			cut = append(cut, p)
		}
	}
	first := cut[0]
	return faultAt(cut, "the individuals form %d clusters; %d at %v is cut off", count, grid[first.Row][first.Col], first)
}

// clusters numbers each individual's cluster from one.
func clusters(grid Grid, a Answer) (cluster []int, count, largest int) {
	cluster = make([]int, len(a))
	most := 0
	for first := range a {
		if cluster[first] != 0 {
			continue
		}
		count++
		cluster[first] = count
		members := []int{first}
		for next := 0; next < len(members); next++ {
			for _, j := range grid.Touching(a[members[next]]) {
				if cluster[j] == 0 {
					cluster[j] = count
					members = append(members, j)
				}
			}
		}
		if len(members) > most {
			most, largest = len(members), count
		}
	}
	return cluster, count, largest
}
