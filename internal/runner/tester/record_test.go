//go:build unix

package tester

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"time"

	"quench/internal/results/result"
)

// asking is a tester that asks so many questions, one at a time, and prints the last reply.
func asking(turns int) string {
	return fmt.Sprintf(`rm -f to from; mkfifo to from; "$0" <to >from & exec 3>to 4<from
		n=0; while [ $n -lt %d ]; do n=$((n+1)); echo $n >&3; read reply <&4; done; exec 3>&-; wait; echo $reply`, turns)
}

func record(t *testing.T, l trial) Outcome {
	t.Helper()
	exit, err := l.Tester.Record(t.Context(), l.Command, 7, true)
	if err != nil {
		t.Fatal(err)
	}
	return exit
}

func TestADialogueIsInOrder(t *testing.T) {
	exit := record(t, under(t, asking(2)+`; echo 3 | "$0"`, `while read n; do printf move; echo " $n"; done`, time.Minute))
	var got []string
	for _, m := range exit.Dialogue.Messages() {
		got = append(got, fmt.Sprintf("%s: %s", m.From, m.Text))
	}
	want := []string{"tester: 1\n", "solver: move 1\n", "tester: 2\n", "solver: move 2\n",
		"quench: the tester starts the solver again", "tester: 3\n", "solver: move 3\n"}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %q", got)
	}
	if _, err := exit.Dialogue[:len(exit.Dialogue)-1].Inputs(); err == nil {
		t.Error("a damaged dialogue passed for whole")
	}
}

func TestALongDialogueIsTimedWithoutTheRelay(t *testing.T) {
	t.Parallel()
	const limit = 20 * time.Second
	const turns = int(limit/20/relayDelay)/2 + 1
	for name, c := range map[string]struct {
		reply string
		whole bool
	}{"the same both times": {"$n", true}, "otherwise each time": {"$$", false}} {
		l := under(t, asking(turns), `echo >>starts; while read n; do echo `+c.reply+`; done`, limit)
		exit := record(t, l)
		starts, _ := os.ReadFile(filepath.Join(l.Dir, "starts"))
		inputs, err := exit.Dialogue.Inputs()
		if len(starts) != 2 || (err == nil) != c.whole || c.whole && strings.Count(string(inputs[0]), "\n") != turns {
			t.Errorf("%s: %d starts and %d inputs: %v", name, len(starts), len(inputs), err)
		}
	}
}

func TestASolverThatNobodyReadsIsLate(t *testing.T) {
	exit := record(t, under(t, `: | "$0" | sleep 600`, "exec yes", 100*time.Millisecond))
	if messages := exit.Dialogue.Messages(); !exit.Late || exit.Tester.Late || len(messages) > 0 && messages[0].From != result.Solver {
		t.Errorf("late %v, and the tester %v", exit.Late, exit.Tester.Late)
	}
}

// BenchmarkTurns gives the solver's time for each message, with and without the relay.
func BenchmarkTurns(b *testing.B) {
	const turns = 5000
	l := under(b, asking(turns), "exec cat", time.Minute)
	var direct, relayed time.Duration
	for b.Loop() {
		plain, _ := l.Tester.Run(b.Context(), l.Command, 0)
		recorded, _ := l.Tester.Record(b.Context(), l.Command, 0, false)
		direct, relayed = direct+plain.Time, relayed+recorded.Time
	}
	b.ReportMetric(float64(direct)/float64(2*turns*b.N), "direct-ns/message")
	b.ReportMetric(float64(relayed)/float64(2*turns*b.N), "relayed-ns/message")
}
