// Package os overrides what an old library has under another name.
package os

//lint:file-ignore SA1019 these are the names that an old library has

import (
	"io/ioutil"
	"os"
)

// ReadFile is [os.ReadFile].
func ReadFile(name string) ([]byte, error) { return ioutil.ReadFile(name) }

// WriteFile is [os.WriteFile].
func WriteFile(name string, data []byte, perm os.FileMode) error {
	return ioutil.WriteFile(name, data, perm)
}

// CreateTemp is [os.CreateTemp].
func CreateTemp(dir, pattern string) (*os.File, error) { return ioutil.TempFile(dir, pattern) }

// MkdirTemp is [os.MkdirTemp].
func MkdirTemp(dir, pattern string) (string, error) { return ioutil.TempDir(dir, pattern) }
