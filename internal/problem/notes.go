package problem

import "sync"

// notes carries progress and warnings to the user.
type notes struct {
	notef  func(format string, args ...any)
	warned sync.Map
}

func newNotes() *notes {
	return &notes{notef: func(string, ...any) {}}
}

// warn gives the first warning of each kind.
func (n *notes) warn(kind, text string) {
	if _, again := n.warned.LoadOrStore(kind, true); !again {
		n.notef("warning: %s", text)
	}
}
