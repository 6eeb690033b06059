package polyfill

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"iter"
	"math"
	"math/big"
	"math/rand/v2"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	ownbufio "quench/internal/pack/polyfill/override/bufio"
	ownbytes "quench/internal/pack/polyfill/override/bytes"
	ownfmt "quench/internal/pack/polyfill/override/fmt"
	owniter "quench/internal/pack/polyfill/override/iter"
	ownreflect "quench/internal/pack/polyfill/override/reflect"
	ownregexp "quench/internal/pack/polyfill/override/regexp"
	ownstrconv "quench/internal/pack/polyfill/override/strconv"
	owntime "quench/internal/pack/polyfill/override/time"
)

// Each override is compared with what it stands in for.

func pick[T any](r *rand.Rand, choices ...T) T { return choices[r.IntN(len(choices))] }

func TestNewerVerbs(t *testing.T) {
	type point struct {
		x int8
		Y float32
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		float := pick(r, 0, math.Copysign(0, -1), 1, 1.5, 2.5, 1.999999, math.Inf(-1), math.NaN(), 5e-324, math.Float64frombits(r.Uint64()))
		whole := pick(r, 0, 8, -5, math.MinInt64, r.Int64())
		verb := pick(r, "O", "b", "x", "X")
		operand := pick[any](r, whole, uint8(whole), []int64{whole, 1}, [2]byte{1, 200}, &[]uint{7}, map[int]uint{10: 1, -2: 3, 9: 0},
			map[[2]int]int{{1, 10}: 1, {1, 9}: 2}, time.Duration(whole), big.NewInt(whole), []any{whole, nil})
		if strings.EqualFold(verb, "x") && r.IntN(4) > 0 {
			operand = pick[any](r, float, float, float32(float), complex(float, 3), point{-3, 0.1}, "text", []byte("text"), io.EOF, []string{"a"})
		}
		flags := ""
		for _, flag := range "+-# 0" {
			flags += pick(r, "", "", string(flag))
		}
		format := "%v%%" + pick(r, "%"+flags+pick(r, "", "3", "30")+pick(r, "", ".0", ".1", ".5", ".13", ".16")+verb+"|%d",
			"%[3]*[2]"+verb+"|%[2]T", "%"+flags+"[2]"+verb+"|%d")
		if got, want := ownfmt.Sprintf(format, "a", operand, -12), fmt.Sprintf(format, "a", operand, -12); got != want {
			t.Fatalf("%q of %#v gives %q, want %q", format, operand, got, want)
		}
	}
}

func TestErrorf(t *testing.T) {
	causes := func(err error) any {
		switch err := err.(type) {
		case interface{ Unwrap() error }:
			return []any{err.Unwrap()}
		case interface{ Unwrap() []error }:
			return err.Unwrap()
		}
		return nil
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		format, operands := "", []any{io.EOF, pick[any](r, nil, 4, io.ErrNoProgress), errors.ErrUnsupported}
		for range r.IntN(5) {
			format += pick(r, "%w", "%v", "%%w", "%[1]w", "%[3]w", "%-9w", "%[2]*w", "é", "%[9]w")
		}
		got, want := ownfmt.Errorf(format, operands...), fmt.Errorf(format, operands...)
		if strings.Contains(want.Error(), "(MISSING)") || strings.Contains(want.Error(), "(BADINDEX)") {
			continue // the text of a fault may differ
		}
		if got.Error() != want.Error() || !reflect.DeepEqual(causes(got), causes(want)) {
			t.Fatalf("%q gives %q with %v, want %q with %v", format, got, causes(got), want, causes(want))
		}
	}
}

func TestPrefixes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 20_000 {
		s, base := "", pick(r, 0, 0, 0, 16)
		for range r.IntN(6) {
			s += pick(r, "0", "0", "1", "7", "9", "f", "_", "-", "+", "0b", "0O", "0x", "x")
		}
		got := fmt.Sprint(ownstrconv.ParseIntAnyPrefix(s, base, 64)) + fmt.Sprint(ownstrconv.ParseUintAnyPrefix(s, base, 64))
		if want := fmt.Sprint(strconv.ParseInt(s, base, 64)) + fmt.Sprint(strconv.ParseUint(s, base, 64)); got != want {
			t.Fatalf("%q in base %d gives %s, want %s", s, base, got, want)
		}
	}
}

func TestPull(t *testing.T) {
	type puller func(iter.Seq[int]) (func() (int, bool), func())
	story := func(pull puller, calls, ending string) (log []string) {
		note := func(a ...any) { log = append(log, fmt.Sprint(a...)) }
		next, stop := pull(func(yield func(int) bool) {
			defer note("cleans up")
			note(yield(1), yield(2))
			switch ending {
			case "panic":
				panic("fault")
			case "exit":
				runtime.Goexit()
			}
		})
		for _, call := range calls {
			done := make(chan bool)
			go func() {
				defer func() { note("recovers ", recover()); close(done) }()
				if call == 's' {
					stop()
					note("stopped")
				} else {
					note(next())
				}
			}()
			<-done
		}
		return log
	}
	own := func(seq iter.Seq[int]) (func() (int, bool), func()) { return owniter.Pull(seq) }
	for _, calls := range []string{"sn", "nssn", "nns", "nnnns"} {
		for _, ending := range []string{"return", "panic", "exit"} {
			if got, want := story(own, calls, ending), story(iter.Pull, calls, ending); !slices.Equal(got, want) {
				t.Errorf("calls %s, %s:\n%q, want\n%q", calls, ending, got, want)
			}
		}
	}
}

func TestIsZero(t *testing.T) {
	type hidden struct {
		n [2]uint
		p *int
	}
	for _, value := range []any{false, true, 0, -1, uint8(1), 0.0, math.Copysign(0, -1), math.NaN(), 1i, "", "a", []int(nil), []int{},
		map[int]int(nil), hidden{}, hidden{n: [2]uint{0, 1}}, hidden{p: new(int)}, [1]any{}, [1]any{0}, (func())(nil)} {
		if v := reflect.ValueOf(value); ownreflect.ValueIsZero(v) != v.IsZero() {
			t.Errorf("%#v is zero: %t", value, !v.IsZero())
		}
	}
}

func TestMethods(t *testing.T) {
	w, b := bufio.NewWriter(io.Discard), bytes.NewBufferString("some text")
	w.WriteString("ahead")
	b.Next(2)
	re := regexp.MustCompile(`(a)(?P<x>b)(?P<x>c)`)
	early, now, d := time.Unix(-3, 1_999_999), time.Now(), -1999*time.Microsecond-1
	room := func(b []byte) any { return fmt.Sprintf("%p %d %d", b, len(b), cap(b)) }
	for i, pair := range [][2]any{
		{room(ownbufio.WriterAvailableBuffer(w)), room(w.AvailableBuffer())},
		{room(ownbytes.BufferAvailableBuffer(b)), room(b.AvailableBuffer())},
		{ownbytes.BufferAvailable(b), b.Available()},
		{ownregexp.RegexpSubexpIndex(re, "x"), re.SubexpIndex("x")},
		{ownregexp.RegexpSubexpIndex(re, ""), re.SubexpIndex("")},
		{owntime.DurationMilliseconds(d), d.Milliseconds()},
		{owntime.DurationMicroseconds(d), d.Microseconds()},
		{owntime.TimeUnixMilli(early), early.UnixMilli()},
		{owntime.TimeUnixMicro(early), early.UnixMicro()},
		{owntime.TimeCompare(early, now), early.Compare(now)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("pair %d: %v, want %v", i, pair[0], pair[1])
		}
	}
}
