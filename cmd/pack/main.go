// Pack turns a Go program into one file that a contest's judge accepts. Run "pack --help" for its flags.
package main

import (
	"strings"

	"quench/internal/cli"
	"quench/internal/cli/packcli"
)

func main() {
	cmd := packcli.Command()
	cmd.Example = strings.ReplaceAll(cmd.Example, "quench pack", "pack")
	cli.Main(cmd)
}
