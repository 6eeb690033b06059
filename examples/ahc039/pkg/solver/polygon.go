package solver

import "contest/pkg/fishing"

// A polygon is simple, runs anticlockwise, and is stored as the lines that its edges lie on: an x, a y, an x and so on.
// Edge i lies on line i, and runs from line i-1 to line i+1. Any such list is closed and parallel to the axes.
type polygon []int32

// at returns line i, where i may lie up to one lap outside the list.
func (p polygon) at(i int) int32 {
	if i < 0 {
		i += len(p)
	} else if i >= len(p) {
		i -= len(p)
	}
	return p[i]
}

// appendLines appends n lines from line i on, going round the end.
func (p polygon) appendLines(to []int32, i, n int) []int32 {
	if i < 0 {
		i += len(p)
	} else if i >= len(p) {
		i -= len(p)
	}
	if over := i + n - len(p); over > 0 {
		return append(append(to, p[i:]...), p[:over]...)
	}
	return append(to, p[i:i+n]...)
}

func (p polygon) net() fishing.Net {
	net := make(fishing.Net, len(p))
	for i := range net {
		net[i][i&1], net[i][1-i&1] = int(p[i]), int(p.at(i+1))
	}
	return net
}

// span returns the ends of edge i, the lower first.
func (p polygon) span(i int) (low, high int32) {
	a, b := p.at(i-1), p.at(i+1)
	return min(a, b), max(a, b)
}

// touch reports whether two edges share a point, and are neither the same nor neighbours.
func (p polygon) touch(i, j int) bool {
	if apart := abs(i - j); apart <= 1 || apart == len(p)-1 {
		return false
	}
	lowI, highI := p.span(i)
	lowJ, highJ := p.span(j)
	if (i^j)&1 == 0 {
		return p[i] == p[j] && lowI <= highJ && lowJ <= highI
	}
	return lowJ <= p[i] && p[i] <= highJ && lowI <= p[j] && p[j] <= highI
}

// simpleUpTo reports whether the edges from 0 to last touch no other.
// Only the few edges that meet their bounding box are tested against each of them.
func (p polygon) simpleUpTo(last int) bool {
	low, high := [2]int32{fishing.Side, fishing.Side}, [2]int32{}
	for i := -1; i <= last+1; i++ {
		low[i&1], high[i&1] = min(low[i&1], p.at(i)), max(high[i&1], p.at(i))
	}
	for j, line := range p {
		if uint32(line-low[j&1]) > uint32(high[j&1]-low[j&1]) {
			continue
		}
		if from, to := p.span(j); from > high[1-j&1] || to < low[1-j&1] {
			continue
		}
		for i := range min(last+1, j) {
			if p.touch(i, j) {
				return false
			}
		}
	}
	return true
}

// Totals are what a polygon is judged by. Each is a sum over corners or edges, so a move changes it locally.
type totals struct{ catch, length, area, corners int }

func (t totals) plus(u totals) totals {
	return totals{t.catch + u.catch, t.length + u.length, t.area + u.area, t.corners + u.corners}
}

func (t totals) minus(u totals) totals {
	return totals{t.catch - u.catch, t.length - u.length, t.area - u.area, t.corners - u.corners}
}

// measure sums up a stretch of lines: the edges on all but the outer two, and the corners between those edges.
// The first line is an x if axis is even. By inclusion and exclusion, the catch of a polygon is the census at its corners,
// with alternating signs; and so is its area, with x·y for the census.
func (c *census) measure(lines []int32, axis int) (t totals) {
	for i := 1; i < len(lines)-1; i++ {
		t.length += int(abs(lines[i+1] - lines[i-1]))
	}
	for i := 1; i < len(lines)-2; i++ {
		a, b := lines[i], lines[i+1]
		if (axis+i)&1 == 0 {
			t.catch += c.count(a, b)
			t.area += int(a) * int(b)
		} else {
			t.catch -= c.count(b, a)
			t.area -= int(a) * int(b)
		}
	}
	t.corners = len(lines) - 3
	return t
}

// total sums up a whole polygon.
func (c *census) total(p polygon) totals {
	t := c.measure(p.appendLines(p.appendLines(nil, -1, 3), 2, len(p)), 1)
	t.length -= int(abs(p.at(1) - p.at(-1))) // that stretch has the first edge at both of its ends
	return t
}

func abs[T int | int32](v T) T { return max(v, -v) }
