package localcli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"quench/internal/cli"
	"quench/internal/project"
	"quench/internal/runner/machine"
	"quench/internal/runner/process"
	"quench/internal/runner/remote"
)

// machineFlags are the flags that say where a solver runs.
type machineFlags struct {
	jobs    int
	network remote.Network
}

// addShared adds the flags that a coordinator and a worker both have.
func (m *machineFlags) addShared(cmd *cobra.Command) {
	f := cmd.Flags()
	f.IntVarP(&m.jobs, "jobs", "j", machine.Cores(), "run `J` solvers at once on this machine")
	f.Lookup("jobs").DefValue = "one for each core"
	f.StringVar(&m.network.Cluster, "nats", "", "meet on the existing NATS cluster at `URL`")
	f.StringVar(&m.network.Queue, "queue", remote.DefaultQueue, "the `NAME` that keeps apart those who share a cluster")
	f.BoolVar(&m.network.TLS, "tls", false, "demand TLS of the server, and trust the system's authorities")
	f.StringVar(&m.network.CAFile, "tls-ca", "", "demand TLS of the server, and trust the authority in this PEM `FILE`")
}

func (m *machineFlags) addCoordinator(cmd *cobra.Command) {
	m.addShared(cmd)
	f := cmd.Flags()
	f.StringVar(&m.network.Address, "listen", "", "let workers join at `HOST:PORT`; needs "+process.TokenEnv)
	f.StringVar(&m.network.CertFile, "tls-cert", "", "with --listen, show the certificate in this PEM `FILE`, not the one made from the secret")
	f.StringVar(&m.network.KeyFile, "tls-key", "", "the PEM `FILE` with the key of --tls-cert")
}

// machines checks a coordinator's flags.
func (m *machineFlags) machines() (project.Machines, error) {
	machines, n := project.Machines{Jobs: m.jobs}, m.network
	switch {
	case m.jobs < 0:
		return machines, cli.Usagef("--jobs %d is negative", m.jobs)
	case n.Address != "" && n.Cluster != "":
		return machines, cli.Usagef("--listen starts a server and --nats uses an existing one; give only one")
	case n.Address == "" && n.CertFile+n.KeyFile != "":
		return machines, cli.Usagef("--tls-cert and --tls-key go with --listen")
	case n.Cluster == "" && (n.TLS || n.CAFile != ""):
		return machines, cli.Usagef("--tls and --tls-ca go with --nats; with --listen, give --tls-cert and --tls-key")
	case n.Address == "" && n.Cluster == "" && m.jobs == 0:
		return machines, cli.Usagef("--jobs 0 leaves all the runs to workers, so it needs --listen or --nats")
	case n.Address == "" && n.Cluster == "":
		return machines, nil
	}
	machines.Network = &m.network
	return machines, m.addSecret()
}

// checkWorker checks a worker's flags.
func (m *machineFlags) checkWorker() error {
	n := &m.network
	switch {
	case m.jobs < 1:
		return cli.Usagef("--jobs %d leaves the worker nothing to do; give 1 or more", m.jobs)
	case (n.Address == "") == (n.Cluster == ""):
		return cli.Usagef("give either --join HOST:PORT or --nats URL")
	case strings.Contains(n.Address, "://"):
		return cli.Usagef("--join takes HOST:PORT; for a cluster's URL, use --nats")
	}
	return m.addSecret()
}

func (m *machineFlags) addSecret() error {
	m.network.Secret = os.Getenv(process.TokenEnv)
	if err := m.network.Check(); err != nil {
		return cli.Usagef("%w", err)
	}
	return nil
}
