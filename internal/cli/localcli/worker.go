package localcli

import (
	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/runner/remote"
)

func workerCommand() *cobra.Command {
	var flags machineFlags
	var name string
	cmd := &cobra.Command{
		Use:   "worker --join HOST:PORT",
		Short: "Lend this machine to a run or a study on another",
		Long: `Worker runs solvers for a coordinator: a run or tune that was started with --listen or --nats.
It needs no checkout and no Go. It waits while there is no coordinator, and stays until Ctrl-C.

A worker runs whatever code it is sent, as you, for anyone who knows the secret in QUENCH_TOKEN.
Set that to the same random text, of 16 characters or more, on both sides. All traffic is encrypted
with keys made from it. A wrong secret ends the worker with exit 1.`,
		Example: `  quench worker --join laptop:4222
  quench worker --join laptop:4222 --jobs 4
  quench worker --nats nats://cluster:4222`,
		Args: cli.Args(),
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := flags.checkWorker(); err != nil {
				return err
			}
			return remote.Work(cmd.Context(), flags.network, remote.WorkerOptions{Name: name, Jobs: flags.jobs}, newMeter(cmd).Notef)
		},
	}
	flags.addShared(cmd)
	cmd.Flags().StringVar(&flags.network.Address, "join", "", "the coordinator's `HOST:PORT`")
	cmd.Flags().StringVar(&name, "name", "", "the `NAME` under which its runs are recorded (default the machine's)")
	return cmd
}
