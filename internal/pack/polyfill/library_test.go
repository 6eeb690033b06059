package polyfill

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"quench/internal/pack/load"
	"quench/internal/pack/stdlib"
)

// TestWhatIsPolyfilled tries every newer name of the packages that contestants use, as far as the table
// of the API knows them, so it holds with later toolchains too.
func TestWhatIsPolyfilled(t *testing.T) {
	refused := map[string]string{
		"bytes": "", "cmp": "", "encoding/hex": "", "errors": "", "fmt": "", "io": "", "iter": "", "maps": "", "math": "",
		"math/bits": "", "math/rand/v2": "", "slices": "", "sort": "", "strings": "", "sync": "", "time": "",
		"unicode": "", "unicode/utf16": "", "unicode/utf8": "",

		"bufio":           "ErrBadReadCount",
		"encoding/binary": "Append Decode Encode NativeEndian",
		"log":             "Default Lmsgprefix Writer",
		"path/filepath":   "Localize SkipAll WalkDir",
		"reflect":         "SliceAt TypeAssert",
		"strconv":         "FormatComplex ParseComplex",
		"sync/atomic":     "AndInt32 AndInt64 AndUint32 AndUint64 AndUintptr OrInt32 OrInt64 OrUint32 OrUint64 OrUintptr",
		"unique":          "Handle Make",
	}
	source := "package main\n"
	for path := range refused {
		source += fmt.Sprintf("import _ %q\n", path)
	}
	file := filepath.Join(t.TempDir(), "main.go")
	if err := os.WriteFile(file, []byte(source+"func main() {}\n"), 0o644); err != nil {
		t.Fatal(err)
	}
	prog, err := load.Program(t.Context(), file, load.Config{})
	if err != nil {
		t.Fatal(err)
	}
	lib := newLibrary(prog, Judge{Go: 12})
	newer := map[string][]string{}
	for path := range refused {
		for _, name := range lib.judges(path).Scope().Names() {
			if since, lacks := prog.Std.Lacks(12, stdlib.Name{Path: path, Name: name}); lacks && since <= stdlib.Listed {
				newer[path] = append(newer[path], name)
				lib.shim(path).take(name)
			}
		}
	}
	for path, want := range refused {
		if len(newer[path]) == 0 {
			t.Errorf("%s has nothing that Go 1.12 lacks", path)
		}
		got := slices.DeleteFunc(newer[path], func(name string) bool { return lib.has(path, name) })
		if strings.Join(got, " ") != want {
			t.Errorf("%s is polyfilled without %q, want without %q", path, got, want)
		}
	}
	if lib.err != nil {
		t.Error(lib.err)
	}
}
