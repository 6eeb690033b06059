package fishing

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"contest/pkg/fastio"
)

// The limits on a net.
const (
	MaxCorners = 1000
	MaxLength  = 400_000
)

// A Net is an answer: the corners of a simple polygon whose edges are parallel to the axes.
type Net []Point

// Write writes the net as an answer.
func (n Net) Write(stream *fastio.Stream) {
	stream.WriteLine(len(n))
	writePoints(stream, n)
}

// ParseNet reads an answer. Of several nets, the last counts.
func ParseNet(answer string) (Net, error) {
	var numbers []int
	for _, word := range strings.Fields(answer) {
		number, err := strconv.Atoi(word)
		if err != nil {
			return nil, fmt.Errorf("%q is no whole number", word)
		}
		numbers = append(numbers, number)
	}
	if len(numbers) == 0 {
		return nil, errors.New("the answer is empty")
	}
	var net Net
	for len(numbers) > 0 {
		corners := numbers[0]
		if corners < 0 || corners > (len(numbers)-1)/2 {
			return nil, fmt.Errorf("a net of %d corners has %d coordinates", corners, len(numbers)-1)
		}
		net = make(Net, corners)
		for i := range net {
			net[i] = Point(numbers[1+2*i:])
		}
		numbers = numbers[1+2*corners:]
	}
	return net, nil
}

// A box is all points from low to high, both included. An edge is a box with no width.
type box struct{ low, high Point }

func (a box) meets(b box) bool {
	return a.low[0] <= b.high[0] && b.low[0] <= a.high[0] && a.low[1] <= b.high[1] && b.low[1] <= a.high[1]
}

func (n Net) edge(i int) box {
	p, q := n[i], n[(i+1)%len(n)]
	return box{Point{min(p[0], q[0]), min(p[1], q[1])}, Point{max(p[0], q[0]), max(p[1], q[1])}}
}

// Length returns the perimeter.
func (n Net) Length() (length int) {
	for i := range n {
		e := n.edge(i)
		length += e.high[0] - e.low[0] + e.high[1] - e.low[1]
	}
	return length
}

// Validate says which rule the net breaks, if any.
func (n Net) Validate() error {
	if err := n.ValidateShape(); err != nil {
		return err
	}
	if n.Length() > MaxLength {
		return fmt.Errorf("the net is %d long, and may be %d", n.Length(), MaxLength)
	}
	return nil
}

// ValidateShape is Validate without the limit on length.
func (n Net) ValidateShape() error {
	if len(n) < 4 || len(n) > MaxCorners {
		return fmt.Errorf("the net has %d corners, and must have 4 to %d", len(n), MaxCorners)
	}
	for i, p := range n {
		previous, next := n[(i+len(n)-1)%len(n)], n[(i+1)%len(n)]
		switch {
		case !p.inSea():
			return fmt.Errorf("corner %d lies outside the sea", i)
		case (p[0] == next[0]) == (p[1] == next[1]):
			return fmt.Errorf("edge %d is empty or slanted", i)
		case (previous[0]-p[0])*(next[0]-p[0])+(previous[1]-p[1])*(next[1]-p[1]) > 0:
			return fmt.Errorf("the net turns back at corner %d", i)
		}
		for j := range i - 1 {
			if i-j < len(n)-1 && n.edge(i).meets(n.edge(j)) {
				return fmt.Errorf("edge %d touches edge %d", i, j)
			}
		}
	}
	return nil
}

// holds reports whether p is on the net, or inside it by the even-odd rule.
func (n Net) holds(p Point) (inside bool) {
	for i := range n {
		e := n.edge(i)
		if e.meets(box{p, p}) {
			return true
		}
		if e.low[0] <= p[0] && p[0] < e.high[0] && p[1] < e.low[1] {
			inside = !inside
		}
	}
	return inside
}

// Catch returns the mackerel in the net less the sardines.
func (n Net) Catch(sea Sea) int { return n.count(sea.Mackerel) - n.count(sea.Sardines) }

func (n Net) count(fish []Point) (caught int) {
	for _, p := range fish {
		if n.holds(p) {
			caught++
		}
	}
	return caught
}

// Score returns the contest's score of a valid net.
func (n Net) Score(sea Sea) int { return max(0, 1+n.Catch(sea)) }
