package localcli

import (
	"fmt"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/tune"
	"quench/internal/project"
	"quench/internal/settings/params"
)

func adoptCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "adopt NAME",
		Short: "Make the constants of a study or a stored run the current ones",
		Long: `Adopt writes the values that study-N found, or those that the stored run NAME had, to tuned/best.json
and the generated constants. It holds no race, so best.json marks them as unproven, and keeps the
values that they replace. To try them first, use run --set-from.`,
		Example: `  quench adopt study-3
  quench adopt idea`,
		Args: cli.Args("NAME"),
		RunE: inProject(project.OpenToRun, func(cmd *cobra.Command, args []string, p *project.Project, meter *meter) error {
			changed, err := tune.Adopt(cmd.Context(), p, args[0], meter)
			if err != nil {
				return err
			}
			w, name := cmd.OutOrStdout(), oneLine(args[0])
			if len(changed) == 0 {
				_, err := fmt.Fprintf(w, "the values of %s are the current ones: nothing is changed\n", name)
				return err
			}
			table := newTable(w)
			fmt.Fprintln(table, "parameter\tbefore\tnow")
			for _, param := range p.Params.Space {
				if x, ok := changed[param.Name]; ok {
					fmt.Fprintf(table, "%s\t%s\t%s\n", param.Name, param.Show(p.Params.Values[param.Name]), param.Show(x))
				}
			}
			table.Flush()
			_, err = fmt.Fprintf(w, "\nadopted the values of %s, which %s marks as unproven\n", name, params.BestFile)
			return err
		}),
	}
}
