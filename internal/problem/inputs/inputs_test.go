//go:build unix

package inputs

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"quench/internal/settings/contest"
)

func TestFilesGetSeeds(t *testing.T) {
	for _, c := range []struct{ inputs, files, want string }{
		{"in", "0000.txt 0003.txt 0010.txt", "map[0:0000.txt 3:0003.txt 10:0010.txt]"},
		{"in", "18446744073709551615.txt 18446744073709551616.txt", "map[0:18446744073709551616.txt 18446744073709551615:18446744073709551615.txt]"},
		{"in", "a.txt b.txt c", "map[0:a.txt 1:b.txt 2:c]"},
		{"in", "set2-10.in set2-9.in", "map[9:set2-9.in 10:set2-10.in]"},
		{"in", "5.mp3 7.tar.gz", "map[5:5.mp3 7:7.tar.gz]"},
		{"in", "0.txt 2.txt sample.txt", "map[0:0.txt 1:sample.txt 2:2.txt]"},
		{"in", ".DS_Store 1.ans 1.in 1.in~ README.txt out/1.out .git/1", "map[1:1.in]"},
		{"in", "1.in 1.in:Zone.Identifier 1.in\uf03aZone.Identifier Thumbs.db Thumbs.db:encryptable __MACOSX/1.in", "map[1:1.in]"},
		{"in", "03.txt 3.txt", "in in, 03.txt and 3.txt have the same number"},
		{"in", "input0.txt output0.txt", `input0.txt and output0.txt have the same number, which would be their seed; remove one, or say which files are the tests with a pattern, such as inputs = "in/input*.txt"`},
		{"in", "1.txt large/2.txt", `in/large/2.txt is in a subfolder of in; say which files are the tests with a pattern, such as inputs = "in/*/*.txt"`},
		{"in", "a.in a.sol", "one of a.in and a.sol may be the other's answer"},
		{"in", "big_input.txt big_output.txt", "one of big_input.txt and big_output.txt may be"},
		{"in", "test.1 test.2", "map[1:test.1 2:test.2]"},
		{"in", "README.md", "there are no tests in in"},
		{"in", "", "cannot read the folder in"},
		{"in/input*", "input3.txt input3.txt:Zone.Identifier output3.txt more/input4.txt", "map[3:input3.txt]"},
		{"in/*.tsp", "a280.tsp kroA100.tsp kroB100.tsp notes.txt", "map[0:a280.tsp 1:kroA100.tsp 2:kroB100.tsp]"},
		{"in/*/*.txt", "large/1.txt small/1.txt .old/1.txt", "map[0:large/1.txt 1:small/1.txt]"},
		{"in/*/input", "case4/input case7/input", "map[4:case4/input 7:case7/input]"},
		{"in/[old]", "[old]/1.txt", "map[1:1.txt]"},
		{"in/*.tsp", "1.txt", "there are no tests in in/*.tsp"},
		{"in/[", "1.txt", "syntax error in pattern"},
	} {
		files := make(fstest.MapFS)
		for name := range strings.FieldsSeq(c.files) {
			files["in/"+name] = &fstest.MapFile{Data: []byte(name)}
		}
		root := filepath.Join(t.TempDir(), "my [contest]")
		if err := os.CopyFS(root, files); err != nil {
			t.Fatal(err)
		}
		s, err := Open(&contest.Config{Root: root, Inputs: c.inputs})
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(s.names)
			for _, seed := range s.Seeds() {
				if test, err := s.Read(seed); err != nil || !strings.HasSuffix(string(test), s.Name(seed)) {
					t.Errorf("%s: seed %d is %q, %v", c.files, seed, test, err)
				}
			}
			if err := s.Check(99); !strings.Contains(fmt.Sprint(err), "has no test for seed 99; its seeds are") {
				t.Errorf("%s: a missing seed gives %v", c.files, err)
			}
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("%s with %s:\n got %s\nwant %s", c.inputs, c.files, got, c.want)
		}
	}
}
