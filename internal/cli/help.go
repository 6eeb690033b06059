package cli

import (
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// completionExamples show how each shell loads the completion of the program %[1]s.
var completionExamples = map[string]string{
	"bash":       "  source <(%[1]s completion bash)",
	"zsh":        "  source <(%[1]s completion zsh)",
	"fish":       "  %[1]s completion fish | source",
	"powershell": "  %[1]s completion powershell | Out-String | Invoke-Expression",
}

// addHelpAndCompletion adds cobra's own commands ahead of time, so that they keep the rules of the
// rest: each has an example, and a wrong call fails.
func addHelpAndCompletion(root *cobra.Command) {
	if !root.HasSubCommands() {
		return
	}
	root.InitDefaultHelpCmd()
	root.InitDefaultCompletionCmd()
	for _, cmd := range root.Commands() {
		switch cmd.Name() {
		case "help":
			cmd.Example = fmt.Sprintf("  %s help completion", root.Name())
			cmd.Args = knownTopic
		case "completion":
			var examples []string
			for _, shell := range cmd.Commands() {
				shell.Example = fmt.Sprintf(completionExamples[shell.Name()], root.Name())
				examples = append(examples, shell.Example)
			}
			cmd.Example = strings.Join(examples, "\n")
		}
	}
}

func knownTopic(help *cobra.Command, args []string) error {
	if _, rest, err := help.Root().Find(args); err != nil || len(rest) > 0 {
		return Usagef("unknown command %q", strings.Join(args, " "))
	}
	return nil
}
