//go:build unix

package tester

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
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
	defer func(usual time.Duration) { relayDelay = usual }(relayDelay)
	for name, c := range map[string]struct {
		delay  time.Duration // of each of 6 messages, in a limit of 10 minutes
		reply  string
		starts int
		whole  bool
	}{
		"it does not show":            {time.Microsecond, "$$", 1, true},
		"it plays the same":           {time.Minute, "$n", 2, true},
		"it differs, but has time":    {time.Second, "$$", 2, true},
		"it differs, and was hurried": {time.Minute, "$$", 2, false},
	} {
		relayDelay = c.delay
		l := under(t, asking(3), `echo >>starts; while read n; do echo `+c.reply+`; done`, 10*time.Minute)
		exit := record(t, l)
		starts, _ := os.ReadFile(filepath.Join(l.Dir, "starts"))
		if _, err := exit.Dialogue.Inputs(); len(starts) != c.starts || (err == nil) != c.whole {
			t.Errorf("%s: %d starts: %v", name, len(starts), err)
		}
		if said := exit.Dialogue.Messages(); c.whole && string(said[5].Text) != string(exit.Stdout) {
			t.Errorf("%s: the answer %q is not of the dialogue %q", name, exit.Stdout, said)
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
