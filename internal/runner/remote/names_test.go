package remote

import (
	"testing"

	"quench/internal/results/result"
)

func TestAMachineKeepsItsNameInAnyOrderOfJoining(t *testing.T) {
	known, want := make(names), map[result.Digest]string{"fast": "vm", "slow": "vm~2"}
	for _, order := range [][]result.Digest{{"fast", "slow"}, {"slow", "fast"}, {"slow"}} {
		taken := make(map[string]bool)
		for _, machine := range order {
			name := known.assign("vm", machine, taken)
			if taken[name] = true; name != want[machine] {
				t.Errorf("in the order %v, %s is %s", order, machine, name)
			}
		}
	}
	if name := known.assign("renamed", "slow", nil); name != "renamed" {
		t.Errorf("a machine that asks for another name is %s", name)
	}
}
