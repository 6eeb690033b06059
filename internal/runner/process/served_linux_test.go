package process

import (
	"os"
	"os/exec"
	"runtime"
	"testing"
	"time"

	"golang.org/x/sys/unix"
)

func TestAStarvedProgramIsSeenToBe(t *testing.T) {
	if _, err := os.Stat("/proc/self/schedstat"); err != nil {
		t.Skip("this kernel does not count waiting time")
	}
	// The children inherit this thread's one processor. The thread ends with the test, as it stays locked.
	runtime.LockOSThread()
	var allowed, one unix.CPUSet
	if err := unix.SchedGetaffinity(0, &allowed); err != nil {
		t.Fatal(err)
	}
	for cpu := 0; one.Count() == 0; cpu++ {
		if allowed.IsSet(cpu) {
			one.Set(cpu)
		}
	}
	if err := unix.SchedSetaffinity(0, &one); err != nil {
		t.Fatal(err)
	}
	const spin = "while :; do :; done"
	for range 3 {
		hog := exec.Command("sh", "-c", spin)
		if err := hog.Start(); err != nil {
			t.Fatal(err)
		}
		defer hog.Wait()
		defer hog.Process.Kill()
	}
	if exit := shell(t, spin, 400*time.Millisecond); exit.Served <= 0 || exit.Served > 0.6 {
		t.Errorf("with a quarter of a processor at most, it was served %v", exit.Served)
	}
}
