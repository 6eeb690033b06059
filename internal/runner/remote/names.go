package remote

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"quench/internal/results/result"
)

// names holds the machine that last had each worker's name. Machines that ask for one name get NAME, NAME~2 and so on.
// Plans send a seed back to a name, so a machine must get the same one in whichever order they join.
type names map[string]result.Digest

// assign returns the name that a machine had before, if that is not taken, or else the first that is free.
func (n names) assign(asked string, machine result.Digest, taken map[string]bool) string {
	for _, name := range slices.Sorted(maps.Keys(n)) {
		if n[name] == machine && !taken[name] && (name == asked || strings.HasPrefix(name, asked+"~")) {
			return name
		}
	}
	name := asked
	for i := 2; taken[name]; i++ {
		name = fmt.Sprintf("%s~%d", asked, i)
	}
	n[name] = machine
	return name
}
