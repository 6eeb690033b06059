package localcli

import (
	"fmt"
	"net"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/command/serve"
)

func serveCommand() *cobra.Command {
	var address string
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Show the runs and the studies in a browser, as results arrive",
		Long: `Serve prints the address of a page that follows the project's runs, races and studies, and stays
until Ctrl-C. Its screens list the runs, compare two, set seeds against runs, show a study, and show one
seed: the contest's picture beside another run's, the log, and the dialogue with a tester.
If contest.toml names a saved copy of the contest's web page as visualiser, that is loaded too.

The page only reads, and works offline. It has no password: whoever can reach the address can read it.`,
		Example: `  quench serve
  quench serve --listen 127.0.0.1:8080`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if _, _, err := net.SplitHostPort(address); err != nil && cmd.Flags().Changed("listen") {
				return cli.Usagef("--listen %q is not a HOST:PORT, such as 127.0.0.1:8080", address)
			}
			server, err := serve.Listen(".", address, newMeter(cmd))
			if err != nil {
				return err
			}
			fmt.Fprintln(cmd.OutOrStdout(), server.URL())
			return server.Serve(cmd.Context())
		},
	}
	cmd.Flags().StringVar(&address, "listen", "", "the `HOST:PORT` to serve at (default 127.0.0.1, on the first free port from 7700)")
	return cmd
}
