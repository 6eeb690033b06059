package problem

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"sync/atomic"

	"quench/internal/files/textfile"
	"quench/internal/results/result"
	"quench/internal/runner/workdir"
	"quench/internal/settings/contest"
)

// tools is a problem made of the commands in a contest.toml.
type tools struct {
	config                    *contest.Config
	generator, scorer, tester *tool
	folders                   *workdir.Pool
	notes                     *notes
	first                     atomic.Pointer[generated] // of a generator that may have missed its seed
}

func newTools(c *contest.Config, notes *notes) *tools {
	t := &tools{config: c, folders: workdir.NewPool(c.Root, os.TempDir(), c.Generated, c.Picture), notes: notes}
	newTool := func(key, role string, command []string, output string) *tool {
		return &tool{config: c, notes: notes, folders: t.folders, key: key, role: role, command: command, output: output}
	}
	t.generator = newTool("generate", "generator", c.Generate, c.Generated)
	t.scorer = newTool("score", "scorer", c.Score, c.Picture)
	t.tester = newTool("tester", "tester", c.Tester, "")
	if c.Score == nil {
		t.tester.output = c.Picture
	}
	return t
}

func (t *tools) Generate(ctx context.Context, seed contest.Seed) ([]byte, error) {
	switch {
	case t.config.TesterMakesTests():
		return nil, nil
	case t.config.Generate == nil:
		return nil, missingGenerate(t.config)
	}
	line := fmt.Appendln(nil, seed)
	c := call{seed: fmt.Sprint(seed), files: map[string][]byte{"seedfile": line}, wantsOutput: t.config.Generated != ""}
	if !t.generator.takes("{seed}") && !t.generator.takes("{seedfile}") {
		c.stdin = line
	}
	exit, written, err := t.generator.run(ctx, c)
	if err != nil {
		return nil, err
	}
	trouble := t.generator.trouble(exit)
	switch {
	case trouble != "":
	case c.wantsOutput && written == nil:
		trouble = "did not write " + t.config.Generated
	case c.wantsOutput:
		if c.stdin != nil {
			t.checkSeedIsRead(generated{seed, result.DigestOf(written)})
		}
		return written, nil
	case len(exit.Stdout) == 0 && t.generator.takes("{seedfile}"):
		return nil, t.config.Fault("generate", `on seed %d the generator printed no test; if it writes a file, name that, as in generated = "in/0000.txt"`, seed)
	default:
		return exit.Stdout, nil
	}
	return nil, t.config.Fault("generate", "on seed %d the generator %s%s%s", seed, trouble, t.generator.advice(), printed(exit))
}

type generated struct {
	seed contest.Seed
	test result.Digest
}

// checkSeedIsRead warns of a command such as "gen seeds.txt", which makes the same test whatever is on its standard input.
func (t *tools) checkSeedIsRead(g generated) {
	t.first.CompareAndSwap(nil, &g)
	if first := t.first.Load(); first.seed != g.seed && first.test == g.test {
		t.notes.warn("seed", t.config.Fault("generate", `seeds %d and %d give the same test; put "{seed}" or "{seedfile}" among the generator's arguments`, first.seed, g.seed).Error())
	}
}

func (t *tools) Score(ctx context.Context, in, out []byte) (contest.Score, error) {
	if t.config.Score == nil {
		return contest.Score{}, missingScore(t.config)
	}
	return t.scorer.scoreSoundly(ctx, call{files: map[string][]byte{"in": in, "out": out}})
}

// readOutput returns a file that a tool was to write, or nil if it did not.
func readOutput(path string) ([]byte, error) {
	data, err := textfile.ReadFile(path, MaxFile)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	return data, err
}
