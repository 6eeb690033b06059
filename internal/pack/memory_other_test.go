//go:build !linux

package pack

import "os"

func peakMemory(*os.ProcessState) int64 { return 0 }
