package store

import (
	"os"
	"testing"

	"quench/internal/results/result"
)

func TestAScorerOfVersion2KeepsItsDigest(t *testing.T) {
	for same, want := range map[bool]result.Digest{true: "old", false: "declared"} {
		root := released(t)
		old := unmigrated(t, root)
		must(old.db.Exec(string(must(os.ReadFile("schema/2.sql"))) + "; UPDATE results SET tools = 'old'; PRAGMA user_version = 2"))
		s := must(Open(root))
		defer s.Close()
		asked := 0
		ask := func(tools result.Digest) (bool, error) {
			asked++
			return same && tools == "old", nil
		}
		first, again, edited := must(s.StoredAs("declared", ask)), must(s.StoredAs("declared", ask)), must(s.StoredAs("edited", ask))
		if first != want || again != want || edited != "edited" || asked != 1 {
			t.Errorf("same is %v: got %s, %s and %s after %d questions", same, first, again, edited, asked)
		}
	}
}
