//go:build unix

package endtoend

import (
	"testing"
)

func TestAWorkerThatCannotRunTheSolverSitsOut(t *testing.T) {
	t.Parallel()
	p := copyProject(t, t.TempDir())
	p.write("contest.toml", `source = "main.sh"
command = ["sh", "{source}"]
goal = "max"
time_limit = "1m"
generate = ["echo", "{seed}"]
score = ["cat", "{out}"]`)
	p.write("main.sh", `[ -z "$OLD" ] || { echo "solver: error while loading shared libraries: libstdc++.so.6" >&2; exit 127; }; echo 1`)
	coordinator := p.coordinate(anyPort, "run", "--seeds", "1-3")
	address := coordinator.address()
	p.worker("--join", address, "--name", "bare").says("cannot run the solver: cannot run sh")
	p.dir = t.TempDir()
	p.with("OLD=1").start("worker", "--join", address, "--name", "old").says("cannot run the solver: .*libstdc")
	coordinator.says("old .*libstdc")
	p.start("worker", "--join", address)
	checkEachSeedOnce(t, coordinator.document(), 3)
}
