// Package few finds the optimal cluster of a few individuals, by enumeration with a lower bound.
//
// Annealing moves one individual at a time, so it can miss the best place for a small cluster as a whole.
// But Manhattan distance is separable into rows and columns, and a cluster leaves out no row or column between
// its ends. So this package lists the projections of a cluster on to adjoining rows, each at its best place,
// and likewise for columns. It tries pairs of them, cheapest first, until their walks alone cost too much.
package few

import (
	"math"
	"math/bits"
	"sort"

	"quench/pkg/anneal"
	"quench/pkg/scluster"
)

// Max is the most individuals that Best takes. Six have 4,683 projections; seven have ten times as many,
// and would take more than a case's share of the time.
const Max = 6

// A set has a bit for each individual.
type set uint8

// A projection puts everyone on a line: a row, or a column.
type projection struct {
	walks float64
	line  [Max]int8
	// Byte i of each is a set: the others on individual i's line, and those on it or beside it.
	same, near uint64
}

// Best returns the best answer to a case of at most Max individuals, or nil if the budget ends first.
func Best(c scluster.Case, budget anneal.Budget) scluster.Answer {
	rows := projections(c, func(p scluster.Point) int { return p.Row })
	cols := projections(c, func(p scluster.Point) int { return p.Col })
	contacts, floor := contactsOf(c)

	var bestRow, bestCol projection
	least := math.Inf(1)
	for _, row := range rows {
		if row.walks+cols[0].walks+floor >= least {
			break
		}
		if budget.Spent() {
			return nil
		}
		for i := 0; i < len(cols) && row.walks+cols[i].walks+floor < least; i++ {
			if col := &cols[i]; row.same&col.same == 0 {
				touching := row.near & col.near
				if cost := row.walks + col.walks + contacts.of(touching); cost < least && connected(touching, c.K()) {
					least, bestRow, bestCol = cost, row, *col
				}
			}
		}
	}
	answer := make(scluster.Answer, c.K())
	for i := range answer {
		answer[i] = scluster.Point{Row: int(bestRow.line[i]), Col: int(bestCol.line[i])}
	}
	return answer
}

// A contactTable holds what each individual pays for each set of others who touch it.
type contactTable [][1 << Max]float64

// contactsOf returns a case's table, and a cost of contact that no cluster is below.
func contactsOf(c scluster.Case) (table contactTable, floor float64) {
	table = make(contactTable, c.K())
	for i, who := range c.People {
		least := math.Inf(1)
		for others := 1; others < 1<<uint(c.K()); others++ {
			sum := 0.0
			for j, other := range c.People {
				sum += float64(others>>uint(j)&1) * math.Abs(float64(who.Power)-float64(other.Power))
			}
			table[i][others] = scluster.ContactWeight * sum / float64(bits.OnesCount(uint(others)))
			if others>>uint(i)&1 == 0 {
				least = math.Min(least, table[i][others])
			}
		}
		floor += least
	}
	return table, floor
}

func (t contactTable) of(touching uint64) (sum float64) {
	for i := range t {
		sum += t[i][touching%(1<<Max)]
		touching >>= 8
	}
	return sum
}

// connected reports whether k individuals form one cluster.
func connected(touching uint64, k int) bool {
	reached := set(1)
	for range k {
		for i := range uint(k) {
			reached |= reached >> i & 1 * set(touching>>(8*i))
		}
	}
	return reached == 1<<uint(k)-1
}

// projections lists the projections along one axis, cheapest first.
func projections(c scluster.Case, axis func(scluster.Point) int) (list []projection) {
	// partition has put everyone but those left on so many lines, the last of which holds last.
	var partition func(s projection, lines int, last, left set)
	partition = func(s projection, lines int, last, left set) {
		if left == 0 {
			list = append(list, s.placed(c, axis, lines))
		}
		for next := left; next != 0 && lines < c.N; next = (next - 1) & left {
			partition(s.extended(lines, last, next), lines+1, next, left&^next)
		}
	}
	partition(projection{}, 0, 0, 1<<uint(c.K())-1)
	sort.SliceStable(list, func(i, j int) bool { return list[i].walks < list[j].walks })
	return list
}

// extended returns s with a line that holds next, after the one that holds last.
func (s projection) extended(line int, last, next set) projection {
	for i := range uint(Max) {
		if self := set(1) << i; next&self != 0 {
			s.line[i] = int8(line)
			s.same |= uint64(next&^self) << (8 * i)
			s.near |= uint64(next&^self|last) << (8 * i)
		} else if last&self != 0 {
			s.near |= uint64(next) << (8 * i)
		}
	}
	return s
}

// placed shifts a projection of so many lines to where its walks cost least.
// There someone stays on its own line, or the projection lies against the grid's edge.
func (s projection) placed(c scluster.Case, axis func(scluster.Point) int, lines int) projection {
	var ideal [Max]int
	for i, who := range c.People {
		ideal[i] = axis(who.Home) - int(s.line[i])
	}
	best := 0
	s.walks = math.Inf(1)
	for _, shift := range ideal[:c.K()] {
		shift = min(max(shift, 0), c.N-lines)
		walks := 0.0
		for i, who := range c.People {
			walks += math.Abs(float64(ideal[i]-shift)) * stepCost[who.Power]
		}
		if walks < s.walks {
			s.walks, best = walks, shift
		}
	}
	for i := range s.line {
		s.line[i] += int8(best)
	}
	return s
}

// stepCost is what one step costs an individual of each power.
var stepCost = func() (table [scluster.MaxPower + 1]float64) {
	for power := 1; power <= scluster.MaxPower; power++ {
		table[power] = scluster.MoveWeight / float64(power)
	}
	return table
}()
