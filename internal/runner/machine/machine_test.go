package machine

import (
	"math"
	"testing"
	"testing/fstest"
)

func TestQuota(t *testing.T) {
	for _, c := range []struct {
		name, groups string
		files        map[string]string
		want         int
	}{
		{"none", "0::/a\n", map[string]string{"a/cpu.max": "max 100000\n"}, math.MaxInt},
		{"one processor", "0::/\n", map[string]string{"cpu.max": "100000 100000\n"}, 1},
		{"a part of one is none", "0::/\n", map[string]string{"cpu.max": "250000 100000\n"}, 2},
		{"a group above", "0::/a/b\n", map[string]string{"a/cpu.max": "300000 100000\n", "a/b/cpu.max": "800000 100000\n"}, 3},
		{"version 1 in a container", "3:cpuset:/\n2:cpu,cpuacct:/docker/c0ffee\n0::/\n",
			map[string]string{"cpu,cpuacct/cpu.cfs_quota_us": "75000\n", "cpu,cpuacct/cpu.cfs_period_us": "50000\n"}, 1},
		{"version 1 without", "1:cpu:/\n", map[string]string{"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, math.MaxInt},
	} {
		root := fstest.MapFS{"proc/self/cgroup": {Data: []byte(c.groups)}}
		for name, text := range c.files {
			root["sys/fs/cgroup/"+name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := quota(root); got != c.want {
			t.Errorf("%s: got %d, want %d", c.name, got, c.want)
		}
	}
}

func TestClonesAreTwoMachines(t *testing.T) {
	idIn := func(dir string) string {
		t.Setenv("TMPDIR", dir)
		t.Setenv("TMP", dir)
		id, err := WorkerID()
		if err != nil {
			t.Fatal(err)
		}
		return string(id)
	}
	one, clone := t.TempDir(), t.TempDir()
	if first, other, again := idIn(one), idIn(clone), idIn(one); first == other || first != again {
		t.Errorf("got %s, its clone %s, and after a restart %s", first, other, again)
	}
}
