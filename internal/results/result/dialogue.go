package result

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// A Dialogue is what a tester and its solver wrote to each other, in order. It is a row of entries:
// a byte for the kind, the length of the text as a varint, and the text. Two dialogues joined make one.
type Dialogue []byte

// MaxDialogue is the size at which a dialogue is cut, in bytes.
const MaxDialogue = 32 << 20

// A Speaker is the source of a message.
type Speaker string

// The speakers.
const (
	Tester Speaker = "tester"
	Solver Speaker = "solver"
	Quench Speaker = "quench" // a note on the dialogue itself
)

// A Message is all that one side wrote before the other did.
type Message struct {
	From Speaker
	Text []byte
}

// The kinds of entries.
const (
	entryStart  = '^' // the tester starts the solver
	entryTester = '<'
	entrySolver = '>'
	entryGap    = '!' // the rest is missing, and the text says why
)

func (d Dialogue) with(kind byte, text []byte) Dialogue {
	return append(binary.AppendUvarint(append(d, kind), uint64(len(text))), text...)
}

// NewDialogue returns that of a solver which has just been started.
func NewDialogue() Dialogue { return Dialogue{}.with(entryStart, nil) }

// Add appends what the Tester or the Solver wrote.
func (d Dialogue) Add(from Speaker, text []byte) Dialogue {
	if from == Tester {
		return d.with(entryTester, text)
	}
	return d.with(entrySolver, text)
}

// Cut marks the rest of the dialogue as missing, for a reason that is a clause.
func (d Dialogue) Cut(reason string) Dialogue { return d.with(entryGap, []byte(reason)) }

// entries yields each kind and text. Damage, as after a power cut, is a last gap.
func (d Dialogue) entries(yield func(byte, []byte) bool) {
	for len(d) > 0 {
		size, n := binary.Uvarint(d[1:])
		if n <= 0 || size > uint64(len(d)-1-n) || d[0] == 0 {
			yield(entryGap, []byte("its file is damaged"))
			return
		}
		end := 1 + n + int(size)
		if !yield(d[0], d[1+n:end:end]) {
			return
		}
		d = d[end:]
	}
}

// Messages returns the dialogue for a reader.
func (d Dialogue) Messages() []Message {
	var messages []Message
	say := func(from Speaker, text []byte) {
		if last := len(messages) - 1; last >= 0 && from != Quench && messages[last].From == from {
			messages[last].Text = append(messages[last].Text, text...)
		} else {
			messages = append(messages, Message{from, text})
		}
	}
	for kind, text := range d.entries {
		switch {
		case kind == entryTester:
			say(Tester, text)
		case kind == entrySolver:
			say(Solver, text)
		case kind == entryGap:
			say(Quench, fmt.Appendf(nil, "the rest is not recorded, since %s", text))
		case len(messages) > 0:
			say(Quench, []byte("the tester starts the solver again"))
		}
	}
	return messages
}

// Inputs returns the solver's whole standard input, for each time that it was started. It fails if any part is missing.
func (d Dialogue) Inputs() ([][]byte, error) {
	var inputs [][]byte
	for kind, text := range d.entries {
		switch last := len(inputs) - 1; {
		case kind == entryGap:
			return nil, errors.New(string(text))
		case kind == entryStart:
			inputs = append(inputs, []byte{})
		case kind == entryTester && last >= 0:
			inputs[last] = append(inputs[last], text...)
		}
	}
	return inputs, nil
}
