//go:build unix

package process

import (
	"os"
	"os/signal"
	"syscall"
)

func notifyContinued(c chan<- os.Signal) (stop func()) {
	signal.Notify(c, syscall.SIGCONT)
	return func() { signal.Stop(c) }
}
