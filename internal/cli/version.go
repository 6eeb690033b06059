package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// release is quench's version.
const release = "0.1.0"

// version names this build, with its commit if Go recorded one.
func version() string {
	text := release
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, setting := range info.Settings {
			if setting.Key == "vcs.revision" {
				text += fmt.Sprintf(" (commit %.12s)", setting.Value)
			}
		}
	}
	return fmt.Sprintf("%s, built with %s for %s/%s", text, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
