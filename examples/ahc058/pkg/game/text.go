package game

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"contest/pkg/fastio"
)

// header is the first line of every test. Its last number is the apples at the start.
var header = []int{Kinds, Levels, Turns, 1}

// ReadTest reads the header, the yields, and the prices level by level. Like the stream, it panics on bad input.
func ReadTest(stream *fastio.Stream) *Test {
	if got := stream.Ints(len(header)); !slices.Equal(got, header) {
		panic(fmt.Sprintf("the test begins with %v, and not with %v", got, header))
	}
	t := new(Test)
	for kind := range t.Yield {
		t.Yield[kind] = stream.Int64()
	}
	for level := range Levels {
		for kind := range Kind(Kinds) {
			t.Price[kind.At(level)] = stream.Int64()
		}
	}
	return t
}

// Write writes the test as ReadTest reads it.
func (t *Test) Write(stream *fastio.Stream) {
	row := func(number func(Kind) int64) {
		for kind := range Kind(Kinds - 1) {
			stream.WriteInt(number(kind), ' ')
		}
		stream.WriteInt(number(Kinds-1), '\n')
	}
	stream.WriteLine(header...)
	row(func(k Kind) int64 { return t.Yield[k] })
	for level := range Levels {
		row(func(k Kind) int64 { return t.Price[k.At(level)] })
	}
}

// Write writes a line for each turn: the level and the kind, or -1.
func (p *Plan) Write(w io.Writer) {
	for _, m := range p {
		if m == Wait {
			fmt.Fprintln(w, -1)
		} else {
			fmt.Fprintln(w, m.Level(), m.Kind())
		}
	}
}

// ParsePlan reads an answer. It skips empty lines and comments, which start with #.
func ParsePlan(text string) (plan Plan, err error) {
	turn := 0
	for i, line := range strings.Split(text, "\n") {
		words := strings.Fields(line)
		if len(words) == 0 || words[0][0] == '#' {
			continue
		}
		m, ok := parseAction(words)
		if !ok {
			return plan, fmt.Errorf("line %d: %q is neither -1 nor a level below %d and a kind below %d",
				i+1, strings.TrimSpace(line), Levels, Kinds)
		}
		if turn < Turns {
			plan[turn] = m
		}
		turn++
	}
	if turn != Turns {
		return plan, fmt.Errorf("the answer has %d turns, and must have %d", turn, Turns)
	}
	return plan, nil
}

func parseAction(words []string) (m Machine, ok bool) {
	if len(words) != 2 {
		return Wait, len(words) == 1 && words[0] == "-1"
	}
	level, levelErr := strconv.ParseUint(words[0], 10, 8)
	kind, kindErr := strconv.ParseUint(words[1], 10, 8)
	return Kind(kind).At(int(level)), levelErr == nil && kindErr == nil && level < Levels && kind < Kinds
}
