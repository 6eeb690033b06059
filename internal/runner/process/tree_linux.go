package process

import (
	"bytes"
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"sync"
	"sync/atomic"
	"syscall"
	"time"

	"golang.org/x/sys/unix"
)

// A tree is a process tree: a running program and its descendants. It has a process group of its own.
// A descendant that leaves the group is recognised by a variable in its environment, the mark.
type tree struct {
	pid     int
	began   time.Time
	mark    string
	sampled atomic.Int64 // the highest peak of memory seen while it ran
	busiest atomic.Pointer[threadTimes]
	ended   chan struct{}
}

// adoptOrphans makes descendants whose parents have ended our children, so that end can find them.
var adoptOrphans = sync.OnceFunc(func() { unix.Prctl(unix.PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) })

// leaders holds the root of each running tree. Another tree must not reap one, or its exit status would be lost.
var leaders = struct {
	sync.Mutex
	pids map[int]bool
}{pids: make(map[int]bool)}

func start(cmd *exec.Cmd, memoryLimit int64) (*tree, error) {
	adoptOrphans()
	t := &tree{mark: "QUENCH_RUN=" + rand.Text(), ended: make(chan struct{})}
	cmd.Env = append(cmd.Env, t.mark)
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true, Pdeathsig: syscall.SIGKILL}
	leaders.Lock()
	defer leaders.Unlock()
	t.began = time.Now() // afterwards, a busy machine may not let us look until the program is well under way
	if err := cmd.Start(); err != nil {
		return nil, err
	}
	t.pid = cmd.Process.Pid
	leaders.pids[t.pid] = true
	t.sampled.Store(peakMemory(t.pid))
	go t.sample(cmd.Process, memoryLimit)
	return t, nil
}

// sample follows the program, and kills it once its peak memory passes a limit other than 0.
func (t *tree) sample(program *os.Process, limit int64) {
	longest := 100 * time.Millisecond
	if limit > 0 && limit < peakMemory(os.Getpid()) {
		longest = 3 * time.Millisecond // only the samples can tell whether it passed so low a limit; see end
	}
	for pause := time.Millisecond; ; pause = min(pause*3/2, longest) {
		select {
		case <-t.ended:
			return
		case <-time.After(pause):
			t.sampled.Store(max(t.sampled.Load(), peakMemory(t.pid)))
			if limit > 0 && t.sampled.Load() > limit {
				program.Kill()
			}
			if time.Since(t.began) > tooShortToStarve {
				t.sampleThreads()
			}
		}
	}
}

// end stops what is left of the tree once its program has ended, and returns the peak memory.
func (t *tree) end(state *os.ProcessState) int64 {
	close(t.ended)
	syscall.Kill(-t.pid, syscall.SIGKILL)
	leaders.Lock()
	delete(leaders.pids, t.pid)
	for t.stopOrphans() { // each round orphans the next generation
	}
	leaders.Unlock()

	// The kernel's figure misses no peak, but starts from that of the process that forked the child.
	// It may also lag a little behind a sample, such as the one for which the program was killed.
	if state != nil {
		if usage, ok := state.SysUsage().(*syscall.Rusage); ok && int64(usage.Maxrss)<<10 > peakMemory(os.Getpid())+1<<20 {
			return max(int64(usage.Maxrss)<<10, t.sampled.Load())
		}
	}
	return max(t.sampled.Load(), int64(os.Getpagesize()))
}

// stopOrphans ends the adopted members of the tree, and reports whether there were any.
func (t *tree) stopOrphans() bool {
	ours, _ := unix.Getpgid(0)
	found := false
	for _, pid := range children() {
		group, err := unix.Getpgid(pid)
		if err != nil || group == ours || leaders.pids[pid] {
			continue
		}
		environ, _ := os.ReadFile(fmt.Sprintf("/proc/%d/environ", pid))
		// One without any mark has ended, or has cleared its environment; no running tree can claim it.
		unclaimed := !leaders.pids[group] && !bytes.Contains(environ, []byte("QUENCH_RUN="))
		if group != t.pid && !unclaimed && !bytes.Contains(environ, []byte(t.mark)) {
			continue
		}
		if syscall.Kill(pid, syscall.SIGKILL) == nil {
			_, err := syscall.Wait4(pid, nil, 0, nil)
			found = found || err == nil || err == syscall.EINTR
		}
	}
	return found
}

// children lists the children of the main thread, which is the one that adopts orphans.
func children() []int {
	self := os.Getpid()
	list, err := os.ReadFile(fmt.Sprintf("/proc/%d/task/%[1]d/children", self))
	if err != nil {
		return searchChildren()
	}
	var pids []int
	for field := range bytes.FieldsSeq(list) {
		if pid, err := strconv.Atoi(string(field)); err == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}

// searchChildren serves kernels that keep no list: waitid fails for any process but a child.
func searchChildren() []int {
	proc, err := os.Open("/proc")
	if err != nil {
		return nil
	}
	defer proc.Close()
	names, _ := proc.Readdirnames(0)
	var pids []int
	for _, name := range names {
		pid, err := strconv.Atoi(name)
		if err == nil && unix.Waitid(unix.P_PID, pid, new(unix.Siginfo), unix.WEXITED|unix.WNOHANG|unix.WNOWAIT, nil) == nil {
			pids = append(pids, pid)
		}
	}
	return pids
}

// peakMemory returns the most memory that a live process has held, or 0.
func peakMemory(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := bytes.Cut(status, []byte("VmHWM:"))
	kilobytes, _, _ := bytes.Cut(rest, []byte("kB"))
	n, _ := strconv.ParseInt(string(bytes.TrimSpace(kilobytes)), 10, 64)
	return n << 10
}
