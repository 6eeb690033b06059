package problem

import (
	"os"
	"path/filepath"
	"testing"
)

func TestAToolsOwnFailureIsNoVerdict(t *testing.T) {
	for _, script := range []string{
		"no-such-program",
		"sh no-such-script.sh",
		"cat weights.txt",
		"echo 'cp: write error: No space left on device' >&2; exit 1",
		"echo 'cp: write error: No space left on device' >&2; echo Score = 0",
		`echo "ModuleNotFoundError: No module named 'numpy'" >&2; exit 1`,
	} {
		expect(t, script, open(t, obedient+"invalid_scores = [0]\n").score(script), "error: …no verdict on the answer…")
	}
}

func TestARefusalIsCheckedAgainstAControl(t *testing.T) {
	broken := filepath.Join(t.TempDir(), "broken")
	valid := "[ -e " + broken + " ] && exit 1; echo 5"
	f := open(t, obedient)
	expect(t, "a valid answer", f.score(valid), "5")
	expect(t, "a wrong answer", f.score("echo overlap; exit 1"), "invalid: …overlap")
	if err := os.WriteFile(broken, nil, 0o644); err != nil {
		t.Fatal(err)
	}
	expect(t, "while the scorer is broken", f.score(valid), "error: …on an answer that it scored before…")
	expect(t, "a failure that passes", f.score("rm "+broken+" 2>&- && exit 1; echo 6"), "6")
}
