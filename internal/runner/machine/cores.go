// Package machine tells how many programs this machine can run at once, and which machine it is.
package machine

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime"
	"slices"
	"strings"
	"sync"
)

// Cores returns how many programs this machine can run at once, each with a whole processor.
// Go's own GOMAXPROCS would not do alone: it rounds a quota up, and to no less than 2.
func Cores() int {
	return max(1, min(runtime.NumCPU(), runtime.GOMAXPROCS(0), ownQuota()))
}

var ownQuota = sync.OnceValue(func() int { return quota(os.DirFS("/")) })

// quota returns how many whole processors Linux grants this process: the least that its control group,
// or any above that, allows. Root is the file system.
func quota(root fs.FS) int {
	least := math.MaxInt
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		_, line, _ = strings.Cut(strings.TrimSpace(line), ":")
		controllers, group, _ := strings.Cut(line, ":")
		files := []string{"cpu.max"} // version 2, which names no controllers
		if slices.Contains(strings.Split(controllers, ","), "cpu") {
			files = []string{"cpu.cfs_quota_us", "cpu.cfs_period_us"}
		} else if controllers != "" {
			continue
		}
		// A container may see its own group at the top, whatever the path says.
		for group, top := path.Join("/", group), false; !top; group, top = path.Dir(group), group == "/" {
			var text []byte
			for _, name := range files {
				data, _ := fs.ReadFile(root, path.Join("sys/fs/cgroup", controllers, group, name))
				text = append(append(text, data...), ' ')
			}
			var allowed, period int // "max" or -1 is no quota
			if _, err := fmt.Sscan(string(text), &allowed, &period); err == nil && allowed > 0 && period > 0 {
				least = min(least, allowed/period)
			}
		}
	}
	return least
}
