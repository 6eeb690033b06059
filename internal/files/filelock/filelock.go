// Package filelock lets processes claim a file. A claim ends with its process, however that ends.
package filelock

import (
	"errors"
	"os"
)

// ErrHeld is Try's answer when someone else has the claim.
var ErrHeld = errors.New("the lock is held")

// Try claims the file at path, which it makes if need be. Closing the file gives up the claim.
func Try(path string) (*os.File, error) {
	return claim(path, false)
}

// Wait is like Try, but waits for its turn.
func Wait(path string) (*os.File, error) {
	return claim(path, true)
}

func claim(path string, wait bool) (*os.File, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE, 0o644)
	if err != nil {
		return nil, err
	}
	if err := lock(f, wait); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}
