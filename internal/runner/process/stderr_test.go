package process

import (
	"bytes"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

// captured writes a text in pieces that end anywhere.
func captured(text, failure string) Exit {
	var c capture
	for piece := range slices.Chunk([]byte(text), 997) {
		c.Write(piece)
	}
	exit := Exit{Failure: failure}
	c.fill(&exit)
	return exit
}

func TestData(t *testing.T) {
	exit := captured(strings.Join([]string{
		"[DATA] moves = 1", "[DATA] moves = 120000\r", "[DATA]heat=-2.5e-3", "12:00:01 [DATA] set up = 30\tms",
		"[DATA] nan = NaN", "[DATA] huge = 1e200", "[DATA] kind = dense", "[DATA] comma = 1,5", "[DATA] groups = 1 234", "[DATA] = 4", "[DATA] none =",
		"plain = 5", strings.Repeat("filler\n", MaxLog/7), "[DATA] middle = 3", strings.Repeat("filler\n", MaxLog/7), "[DATA] unended = 9",
	}, "\n"), "")
	if want := map[string]float64{"moves": 120000, "heat": -0.0025, "set up": 30, "middle": 3, "unended": 9}; !maps.Equal(exit.Data, want) {
		t.Errorf("got %v, want %v", exit.Data, want)
	}

	var many strings.Builder
	for i := range 2 * maxData {
		fmt.Fprintf(&many, "[DATA] n%d = 1\n", i)
	}
	if data := captured(many.String()+"[DATA] n0 = 2", "").Data; len(data) != maxData || data["n0"] != 2 {
		t.Errorf("of many figures, %d are kept, and the first is %v", len(data), data["n0"])
	}
}

func TestALogKeepsItsStartAndItsEnd(t *testing.T) {
	for _, size := range []int{0, logStart, MaxLog, MaxLog + 1, 5 * MaxLog} {
		text := strings.Repeat("0123456789", size/10+1)[:size]
		log := captured(text, "").Log
		start, rest, cut := bytes.Cut(log, []byte("\n["))
		gap, end, _ := strings.Cut(string(rest), " bytes left out]\n")
		whole := !cut && string(log) == text || gap == fmt.Sprint(size-len(start)-len(end))
		if len(log) > MaxLog || cut != (size > MaxLog) || !whole || !strings.HasPrefix(text, string(start)) || !strings.HasSuffix(text, end) {
			t.Errorf("of %d bytes, %d and %d are kept, around %q", size, len(start), len(end), gap)
		}
	}
}

func TestTheCauseOfACrashIsKept(t *testing.T) {
	frames := "goroutine 1 [running]:\nmain.top(0x1)\n\t/src/main.go:5 +0x1d\n" + strings.Repeat("main.dfs(0x2)\n\t/src/main.go:7 +0x2a\n", 100)
	for _, c := range []struct{ log, cause, top string }{
		{"panic: runtime error: index out of range [5]\n\n" + frames, "panic: runtime error: index out of range [5]\n", "main.top(0x1)\n\t/src/main.go:5"},
		{"turn 9 of 10 panic: bad move\n\n" + frames, "panic: bad move\n", "main.top"},
		{strings.Repeat(".", 9999) + "panic: bad move\n\n" + frames, "panic: bad move\n", "main.top"},
		{"panic: first [recovered]\n\tpanic: second\n\n" + frames, "panic: first [recovered]\n\tpanic: second\n", "main.top"},
		{"panic: " + strings.Repeat("long ", 9999) + "\n\n" + frames, "panic: long long", "main.top"},
		{"fatal error: concurrent map writes\n\n" + strings.Repeat(frames+"\n", 500), "fatal error: concurrent map writes\n", "main.top"},
		{"runtime: goroutine stack exceeds 1000000000-byte limit\nfatal error: stack overflow\n\nruntime stack:\n" +
			strings.Repeat("runtime.throw()\n\t/go/panic.go:1\n", 9) + "\n" + frames, "fatal error: stack overflow\n", "main.top"},
		{"thread 'main' panicked at src/lib.rs:3:5:\nno such move\n" + strings.Repeat("  0: core::panicking\n", 50), "thread 'main' panicked", "no such move"},
		{`Exception in thread "main" java.lang.NullPointerException` + "\n\tat Judge.top\n" + strings.Repeat("\tat Judge.run\n", 50), "Exception in", "Judge.top"},
	} {
		got := captured(strings.Repeat("progress\n", 999)+c.log, "exit status 2").Stderr
		if !strings.HasPrefix(got, c.cause) || !strings.Contains(got, c.top) || len(got) > stderrKept || strings.Count(got, "\n") > crashLinesShown {
			t.Errorf("for %q: got %s", c.cause, got)
		}
	}
	if got := captured("panic: recovered\n"+frames+"done\n", "").Stderr; strings.Contains(got, "panic") || !strings.HasSuffix(got, "done\n") {
		t.Errorf("without a crash: got %s", got)
	}
}
