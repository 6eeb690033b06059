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

// relayDelay is what a relay is taken to add to each change of speaker. BenchmarkTurns measures it.
const relayDelay = 20 * time.Microsecond

// Record is Run, and also returns the Dialogue.
//
// The two sides then talk through a relay, which costs the solver a little time. If its time counts, and that cost may be over
// a twentieth of its limit or what made it late, it runs again without the relay. The dialogue then stands only if
// the tester printed the same both times. A crash is never run again, since it is what the dialogue is for.
func (t *Tester) Record(ctx context.Context, solver process.Command, seed contest.Seed, timeCounts bool) (Outcome, error) {
	host := &host{solver: solver, records: true}
	recorded, err := t.run(ctx, host, seed)
	if err != nil {
		return Outcome{}, err
	}
	recorded.Dialogue = host.dialogue
	delay := time.Duration(host.messages) * relayDelay
	distorted := delay > solver.Limit/20 || recorded.Late && recorded.Time-delay <= solver.Limit
	if crashed := recorded.Failure != "" && !recorded.Late; crashed || !timeCounts || !distorted || host.clocked || solver.Limit == 0 {
		return recorded, nil
	}
	direct, err := t.Run(ctx, solver, seed)
	if err != nil {
		return Outcome{}, err
	}
	direct.Dialogue = recorded.Dialogue
	if recorded.Late || direct.Failure != "" || !bytes.Equal(direct.Stdout, recorded.Stdout) || !bytes.Equal(direct.Tester.Log, recorded.Tester.Log) {
		direct.Dialogue = result.NewDialogue().Cut(fmt.Sprintf("recording its %d messages slowed the solver down, "+
			"and without that it went otherwise; a longer time limit allows more", host.messages))
	}
	return direct, nil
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
