package cli

import (
	"fmt"
	"runtime"
	"runtime/debug"
)

// version names this build. Go derives the module's version from the commit, or its tag.
func version() string {
	module := "(devel)"
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		module = info.Main.Version
	}
	return fmt.Sprintf("%s, built with %s for %s/%s", module, runtime.Version(), runtime.GOOS, runtime.GOARCH)
}
