package stdlib

import (
	"testing"

	"quench/internal/pack/goversion"
)

func TestLacks(t *testing.T) {
	for _, test := range []struct {
		system string
		name   Name
		since  goversion.Go // 0 if Go 1.12 has it
	}{
		{"linux", Name{"strings", "", "Builder"}, 0},
		{"linux", Name{"strings", "", "Cut"}, 18},
		{"linux", Name{"slices", "", ""}, 21},
		{"linux", Name{"time", "Duration", "Milliseconds"}, 13},
		{"linux", Name{"encoding/binary", AnyType, "AppendUint16"}, 19},
		{"linux", Name{"io/fs", "FileInfo", "Size"}, 0},
		{"linux", Name{"io/fs", "PathError", "Unwrap"}, 13},
		{"linux", Name{"syscall", "", "Mmap"}, 0},
		{"windows", Name{"syscall", "", "SyscallN"}, 18},
		{"linux", Name{"runtime/cgo", "", "Incomplete"}, 20},
		{"windows", Name{"runtime/cgo", "Handle", "Value"}, 17},
		{"linux", Name{"strings", "", "FromALaterRelease"}, Unlisted},
	} {
		lib := New(nil, Setup{Version: Unlisted, System: test.system})
		if since, lacks := lib.Lacks(12, test.name); lacks != (test.since > 0) || lacks && since != test.since {
			t.Errorf("%v on %s: lacking %t, since %s; want since %s", test.name, test.system, lacks, since, test.since)
		}
	}
}
