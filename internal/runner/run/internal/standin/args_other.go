//go:build !linux

package standin

import "os"

func arguments() []string { return os.Args }
