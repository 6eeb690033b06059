package serve

import (
	"bytes"
	"fmt"
	"strings"

	"quench/internal/results/result"
)

const (
	messagesPerPage = 400
	longestMessage  = 4000 // bytes that the screen shows
)

// A dialogue is one page of what a tester and the solver wrote to each other.
type dialogue struct {
	Messages []message
	Pager    pager
}

type message struct {
	Number int // from 1
	From   result.Speaker
	Text   string
	More   int // bytes that are not shown
}

func newDialogue(kept result.Dialogue, at address) *dialogue {
	if kept == nil {
		return nil
	}
	messages, pager := paged(kept.Messages(), messagesPerPage, at)
	d := &dialogue{Pager: pager}
	for i, m := range messages {
		shown := m.Text[:min(len(m.Text), longestMessage)]
		d.Messages = append(d.Messages, message{pager.First + i, m.From, strings.ToValidUTF8(string(shown), "\ufffd"), len(m.Text) - len(shown)})
	}
	return d
}

// transcript returns a whole dialogue, with the speaker before each line.
func transcript(kept result.Dialogue) []byte {
	var text []byte
	for _, m := range kept.Messages() {
		for line := range bytes.Lines(m.Text) {
			text = fmt.Appendf(text, "%s> %s\n", m.From, bytes.TrimSuffix(line, []byte("\n")))
		}
	}
	return text
}
