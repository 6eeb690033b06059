package tester

import (
	"bytes"
	"context"
	"fmt"
	"sync"
	"time"

	"quench/internal/results/result"
	"quench/internal/runner/process"
	"quench/internal/settings/contest"
)

// relayDelay is what a relay is taken to add to each message. BenchmarkTurns measures it.
// A machine with more work than cores takes up to ten times as long.
var relayDelay = 20 * time.Microsecond

// Record is Run, and also returns the Dialogue.
//
// The two sides then talk through a relay, which costs the solver a little time. Where its time counts and that cost
// shows, it runs again without the relay. If the tester prints the same both times, the outcome has the first run's
// dialogue and the second's measures. If not, it is the first run, unless the relay could have changed its score.
// A crash is never run again, since it is what the dialogue is for.
func (t *Tester) Record(ctx context.Context, solver process.Command, seed contest.Seed, timeCounts bool) (Outcome, error) {
	host := &host{solver: solver, records: true}
	recorded, err := t.run(ctx, host, seed)
	if err != nil {
		return Outcome{}, err
	}
	recorded.Dialogue = host.dialogue
	shows, harms := relayCost(host.messages, recorded.Exit, solver.Limit)
	if crashed := recorded.Failure != "" && !recorded.Late; crashed || !timeCounts || !shows || host.clocked {
		return recorded, nil
	}
	direct, err := t.Run(ctx, solver, seed)
	switch {
	case err != nil:
		return Outcome{}, err
	case direct.Failure+recorded.Failure == "" && bytes.Equal(direct.Stdout, recorded.Stdout) && bytes.Equal(direct.Tester.Log, recorded.Tester.Log):
		direct.Dialogue = recorded.Dialogue
	case !harms || recorded.Late && direct.Late:
		return recorded, nil
	default:
		direct.Dialogue = result.NewDialogue().Cut(fmt.Sprintf("recording its %d messages slowed the solver down, and unrecorded "+
			"it played otherwise; a run with --profile is recorded whatever that costs", host.messages))
	}
	return direct, nil
}

// relayCost reports whether relaying so many messages shows in a run's time, and whether it could change its score:
// by taking a tenth of the limit, or by making it late.
func relayCost(messages int, exit process.Exit, limit time.Duration) (shows, harms bool) {
	const noise = 10 * time.Millisecond
	delay := time.Duration(messages) * relayDelay
	harms = limit > 0 && delay > limit/10 || exit.Late && exit.Time-10*delay <= limit
	return harms || delay > max(exit.Time/10, noise), harms
}

// A recording is the dialogue of one start of the solver. A nil one records nothing.
type recording struct {
	mu       sync.Mutex
	dialogue result.Dialogue
	room     int // bytes; below 0 once it is cut or closed
	last     result.Speaker
	messages int
}

func (r *recording) add(from result.Speaker, text []byte) {
	if r == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	if from != r.last {
		r.last, r.messages = from, r.messages+1
	}
	switch {
	case r.room < 0:
	case len(r.dialogue)+len(text) > r.room:
		r.dialogue, r.room = r.dialogue.Cut(fmt.Sprintf("the dialogue is longer than %d MiB", result.MaxDialogue>>20)), -1
	default:
		r.dialogue = r.dialogue.Add(from, text)
	}
}

// close ends the recording, though the tester may write on.
func (r *recording) close() (dialogue result.Dialogue, messages int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.room = -1
	return r.dialogue, r.messages
}
