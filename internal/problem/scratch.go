package problem

import (
	"os"
	"sync"

	"quench/internal/runner/workdir"
)

// A scratch is a temporary folder that is made at its first use.
type scratch struct {
	mu   sync.Mutex
	path string
}

// folder makes a new folder in it.
func (s *scratch) folder() (_ string, err error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.path == "" {
		if s.path, err = workdir.Temp("quench-tools-"); err != nil {
			return "", err
		}
	}
	return os.MkdirTemp(s.path, "")
}

func (s *scratch) remove() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	path := s.path
	s.path = ""
	return os.RemoveAll(path)
}
