//go:build unix

package endtoend

import (
	"archive/zip"
	"os"
	"testing"
)

func TestARunOfAnEarlierReleaseIsShownAndHasNoSources(t *testing.T) {
	p := newBowl(t)
	stored, err := zip.OpenReader("../../results/store/testdata/version2.zip")
	if err != nil {
		t.Fatal(err)
	}
	defer stored.Close()
	if err := os.CopyFS(p.dir, stored); err != nil {
		t.Fatal(err)
	}
	p.start("show", "idea").exits(0).says(`idea against base on 8 seeds`)
	p.start("diff", "base").exits(1).says(`the sources of base are not kept: it was stored by an earlier release`)
	p.start("export", "--run", "idea", "--rival", "--seed", "1", "-o", "debug").exits(1).says(`\(the rival of idea\) to seed 1 is not kept`)
}
