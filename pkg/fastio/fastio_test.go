package fastio

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/iotest"
)

func TestReadsAsFscanDoes(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	text := fmt.Sprint("+7 -0 ", int64(math.MinInt64), " ")
	kinds := []int{0, 0, 0}
	var b strings.Builder
	for range 20_000 {
		kind := random.IntN(3)
		word := []any{int64(random.Uint64()) >> random.IntN(64), random.NormFloat64() * 1e20, strings.Repeat("é#", 1+random.IntN(5))}[kind]
		fmt.Fprint(&b, word, []string{" ", "\n", "\r\n", " \t "}[random.IntN(4)])
		kinds = append(kinds, kind)
	}
	text, kinds = text+b.String()+strings.Repeat("x", 3*bufferSize), append(kinds, 2)

	for _, cut := range []func(io.Reader) io.Reader{iotest.OneByteReader, iotest.HalfReader, iotest.DataErrReader} {
		fast, slow := New(cut(strings.NewReader(text)), io.Discard), strings.NewReader(text)
		for i, kind := range kinds {
			switch kind {
			case 0:
				agree(t, i, fast.Int64(), slow)
			case 1:
				agree(t, i, fast.Float(), slow)
			default:
				agree(t, i, fast.Word(), slow)
			}
		}
		if fast.More() {
			t.Errorf("%q is left", fast.Word())
		}
	}
}

func agree[T comparable](t *testing.T, i int, got T, slow io.Reader) {
	var want T
	if _, err := fmt.Fscan(slow, &want); err != nil || got != want {
		t.Fatalf("word %d is %v, want %v (%v)", i, got, want, err)
	}
}

func TestLine(t *testing.T) {
	s := New(iotest.OneByteReader(strings.NewReader("2\r\n a  b \r\n\nc")), io.Discard)
	if got := fmt.Sprintf("%d %q %q %v", s.Int(), s.Line(), s.Line(), s.More()); got != `2 "a  b" "c" false` {
		t.Error(got)
	}
}

func TestBadInputPanics(t *testing.T) {
	for want, in := range map[string]io.Reader{
		"has ended":    strings.NewReader(" \n"),
		`"-"`:          strings.NewReader("-"),
		`"1.5"`:        strings.NewReader("1.5"),
		`"12:"`:        strings.NewReader("12:"),
		"out of range": strings.NewReader("9223372036854775808"),
		"unplugged":    iotest.ErrReader(errors.New("unplugged")),
	} {
		func() {
			defer func() {
				if got := fmt.Sprint(recover()); !strings.Contains(got, want) {
					t.Errorf("got %s, want a panic with %s", got, want)
				}
			}()
			New(in, io.Discard).Int()
		}()
	}
}

// A doubler answers each number with its double, and fails where a real judge would wait for ever.
type doubler struct{ questions bytes.Buffer }

func (d *doubler) Read(p []byte) (int, error) {
	var x int
	if _, err := fmt.Fscanln(&d.questions, &x); err != nil {
		return 0, errors.New("deadlock: the solver waits, and has asked nothing")
	}
	return copy(p, fmt.Sprintln(2*x)), nil
}

func TestDialogueNeedsNoFlush(t *testing.T) {
	judge := new(doubler)
	s := New(judge, &judge.questions)
	for x := range 100 {
		s.WriteLine(x)
		if x%2 == 0 && s.Int() != 2*x || x%2 == 1 && s.Line() != fmt.Sprint(2*x) {
			t.Fatalf("wrong reply to %d", x)
		}
	}
}

func TestWrites(t *testing.T) {
	var out strings.Builder
	s := New(nil, &out)
	s.WriteInt(math.MinInt64, ' ')
	s.WriteFloat(1e-7, '\n')
	s.WriteLine()
	s.WriteLine(1, -2)
	if s.Flush(); out.String() != "-9223372036854775808 0.0000001\n\n1 -2\n" {
		t.Errorf("%q", out.String())
	}
}

func TestNumbersAllocateNothing(t *testing.T) {
	s := New(strings.NewReader(strings.Repeat("123 -1234567890123 0.25\n", 10_000)), io.Discard)
	if n := testing.AllocsPerRun(9_000, func() { s.WriteLine(s.Int()); s.WriteInt(s.Int64(), ' '); s.WriteFloat(s.Float(), ' ') }); n != 0 {
		t.Errorf("%v allocations for three numbers", n)
	}
}

func BenchmarkMillionNumbers(b *testing.B) {
	const count = 1_000_000
	var text []byte
	for i := range count {
		text = fmt.Appendln(text, i*997%count)
	}
	b.Run("Int", func(b *testing.B) {
		for b.Loop() {
			for s := New(bytes.NewReader(text), io.Discard); s.More(); {
				s.Int()
			}
		}
	})
	b.Run("Fscan", func(b *testing.B) {
		for b.Loop() {
			in, x := bufio.NewReader(bytes.NewReader(text)), 0
			for range count {
				fmt.Fscan(in, &x)
			}
		}
	})
	b.Run("WriteInt", func(b *testing.B) {
		for b.Loop() {
			s := New(nil, io.Discard)
			for i := range int64(count) {
				s.WriteInt(i, '\n')
			}
		}
	})
}
