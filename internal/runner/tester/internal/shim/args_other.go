//go:build !linux

package shim

import "os"

func arguments() []string { return os.Args }
