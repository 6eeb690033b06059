package localcli

import (
	"errors"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/settings/contest"
)

// addSeedFlags adds the flags that choose tests. Usual says which are taken without them.
func addSeedFlags(cmd *cobra.Command, seeds *[]contest.Seed, where *string, usual string) {
	f := cmd.Flags()
	f.Func("seeds", "the `SEEDS` of the test files, such as 3,7,10-12, or @FILE for a list (default "+usual+")", parseInto(seeds, contest.ReadSeeds))
	f.Func("where", "keep the tests whose features meet a `CONDITION`, such as 'N >= 8 && N < 10'", parseInto(where, notBlank))
}

// notBlank refuses what an unset variable of a script leaves, which would pass for no flag at all.
func notBlank(text string) (string, error) {
	if strings.TrimSpace(text) == "" {
		return "", errors.New("it is empty; give a value, or leave the flag out")
	}
	return text, nil
}
