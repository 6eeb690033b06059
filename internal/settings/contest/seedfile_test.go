package contest

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestListsOfSeeds(t *testing.T) {
	read := func(text string) (string, error) {
		path := filepath.Join(t.TempDir(), "my seeds.txt")
		if err := os.WriteFile(path, []byte(text), 0o644); err != nil {
			t.Fatal(err)
		}
		seeds, err := ReadSeeds("@" + path)
		return FormatSeeds(seeds), err
	}
	for _, text := range []string{
		"7\n1\n2\n3\n",
		"\ufeff7\r\n\r\n 1 \r\n2\r\n3",
		"\xff\xfe7\x00\r\x00\n\x001\x00-\x003\x00",
		"# the hard ones\n0007 # crashes\n1 - 3\n7\n",
		"\"Seed\"\r\"7\",\r1;2\t3\u00a0",
	} {
		if got, err := read(text); got != "7,1-3" || err != nil {
			t.Errorf("%q: got %s, %v", text, got, err)
		}
	}
	for text, want := range map[string]string{
		"# none\n":           "has no seeds",
		"seed,score\n1,50\n": `seeds.txt:1: "seed" is not a seed`,
		"1\n\n1.8E+19\n":     `seeds.txt:3: "1.8E+19" is not a seed`,
		"1\n-2\n":            "seeds.txt:2:",
		"1 -2\n":             "seeds.txt:1:",
	} {
		if _, err := read(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v", text, err)
		}
	}
}
