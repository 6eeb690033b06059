package problem

import (
	"fmt"
	"os"
	"sync"
)

// notes carries progress and warnings to the user.
type notes struct {
	notef  func(format string, args ...any)
	warned sync.Map
}

func newNotes() *notes {
	return &notes{notef: func(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }}
}

// warn gives the first warning of each kind.
func (n *notes) warn(kind, text string) {
	if _, again := n.warned.LoadOrStore(kind, true); !again {
		n.notef("warning: %s", text)
	}
}
