//go:build unix

package endtoend

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"math"
	"math/big"
	"net"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// coordinate starts a command that leaves all its runs to the workers that join at address.
func (p project) coordinate(address string, args ...string) *process {
	return p.start(append(args, "--listen", address, "--jobs", "0", "--json")...)
}

// anyPort lets the first coordinator of a test choose the address that the later ones use.
const anyPort = "127.0.0.1:0"

func checkEachSeedOnce(t *testing.T, doc document, seeds int) {
	t.Helper()
	for i, r := range doc.Results {
		if r.Seed != i+1 || r.Verdict != "ok" {
			t.Errorf("result %d: %+v", i, r)
		}
	}
	if len(doc.Results) != seeds {
		t.Errorf("got %d results, want %d", len(doc.Results), seeds)
	}
}

func TestSecretIsRequired(t *testing.T) {
	p := newBowl(t)
	p.with("QUENCH_TOKEN=").coordinate(anyPort, "run").exits(2).says("QUENCH_TOKEN")
	coordinator := p.coordinate(anyPort, "run", "--seeds", "1-3")
	address := coordinator.address()
	p.with("QUENCH_TOKEN= ").worker("--join", address).exits(2).says("QUENCH_TOKEN")
	p.with("QUENCH_TOKEN=long-enough-but-wrong").worker("--join", address).exits(1).says("refused the secret")
	p.coordinate(address, "run").exits(1).says("cannot listen on .*in use")
	if p.starts() > 0 {
		t.Error("a run started without a worker")
	}
	worker := p.worker("--join", address)
	checkEachSeedOnce(t, coordinator.document(), 3)
	worker.signal(syscall.SIGINT).exits(0)
}

func TestWorkersDieFreezeAndReturn(t *testing.T) {
	p := newBowl(t)
	coordinator := p.coordinate(anyPort, "run", "--seeds", "1-12")
	address := coordinator.address()
	stalling := p.with("BOWL_SLEEP=1h")
	killed, stopped := stalling.worker("--join", address, "--name", "killed"), stalling.worker("--join", address, "--name", "stopped")
	p.awaitStarts(2)
	killed.kill()
	stopped.signal(syscall.SIGTERM).exits(0)

	// This one comes back with the result of a run that has long been given up.
	frozen := p.with("BOWL_SLEEP=1s").worker("--join", address, "--name", "frozen")
	p.awaitStarts(3)
	frozen.signal(syscall.SIGSTOP)
	coordinator.says("killed is gone")
	coordinator.says("frozen is gone")
	frozen.signal(syscall.SIGCONT)
	coordinator.says("(?s)frozen is gone.*frozen joined")
	p.worker("--join", address, "--name", "killed")
	checkEachSeedOnce(t, coordinator.document(), 12)
}

func TestCoordinatorRestartsWithASlowWorker(t *testing.T) {
	p := newBowl(t)
	first := p.coordinate(anyPort, "tune", "--runs", "200", "--seed", "1")
	address := first.address()
	p.with("BOWL_SLEEP=10ms").worker("--join", address)
	p.with("BOWL_SLEEP=30ms", "BOWL_SLOWNESS=0.5").worker("--join", address)
	p.awaitStarts(60)
	first.kill()
	doc := p.coordinate(address, "tune", "--runs", "200", "--seed", "1").document()
	checkFound(t, doc)
	// From 1.32 to 0.88 is a third off.
	if n := p.starts(); n > 200 || n < 196 || doc.Study != 1 || math.Abs(doc.Percent.Mean-33.3) > 1.5 {
		t.Errorf("%d starts; got %+v", n, doc)
	}
}

func TestSlowWorkerBiasesNoComparison(t *testing.T) {
	p := newBowl(t)
	first := p.coordinate(anyPort, "run", "--name", "fast")
	address := first.address()
	fast := p.worker("--join", address, "--name", "fast")
	first.exits(0)
	fast.kill()
	p.with("BOWL_SLOWNESS=0.5", "BOWL_SLEEP=30ms").worker("--join", address, "--name", "slow")
	p.coordinate(address, "run", "--name", "slow").exits(0)
	if doc := p.start("compare", "fast", "slow", "--json").document(); !doc.Confounded || doc.Standing != "no clear difference" {
		t.Errorf("on different workers: got %+v", doc)
	}
	if doc := p.start("compare", "fast", "slow", "--json", "--any-worker").document(); doc.Standing != "worse" {
		t.Errorf("with --any-worker: got %+v", doc)
	}
	p.with("BOWL_SLEEP=30ms").worker("--join", address, "--name", "fast")
	p.coordinate(address, "run", "--name", "a", "--seeds", "101-140").exits(0)
	p.coordinate(address, "run", "--name", "b", "--seeds", "101-140").exits(0)
	if doc := p.start("compare", "a", "b", "--json").document(); doc.Pairs+doc.Apart != 40 || !doc.Confounded && math.Abs(doc.Percent.Mean) > 1 {
		t.Errorf("on both workers: got %+v", doc)
	}
}

// certificate writes a self-signed certificate for loopback, and its key.
func certificate(t *testing.T) (certFile, keyFile string) {
	public, private, err1 := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	cert, err2 := x509.CreateCertificate(nil, template, template, public, private)
	key, err3 := x509.MarshalPKCS8PrivateKey(private)
	certFile, keyFile = filepath.Join(t.TempDir(), "cert.pem"), filepath.Join(t.TempDir(), "key.pem")
	if err := errors.Join(err1, err2, err3,
		os.WriteFile(certFile, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert}), 0o600),
		os.WriteFile(keyFile, pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}), 0o600),
	); err != nil {
		t.Fatal(err)
	}
	return certFile, keyFile
}

func TestTLS(t *testing.T) {
	p := newBowl(t)
	cert, key := certificate(t)
	other, _ := certificate(t)
	p.worker("--join", p.coordinate(anyPort, "run").address(), "--tls-ca", cert).exits(1).says("leave out --tls")
	coordinator := p.coordinate(anyPort, "run", "--seeds", "1-3", "--tls-cert", cert, "--tls-key", key)
	address := coordinator.address()
	p.worker("--join", address).exits(1).says("--tls-ca")
	p.worker("--join", address, "--tls-ca", other).exits(1).says("certificate")
	p.worker("--join", address, "--tls-ca", cert)
	checkEachSeedOnce(t, coordinator.document(), 3)
}

func TestExistingCluster(t *testing.T) {
	for name, token := range map[string]string{"open": "", "with the secret for a token": "open-sesame-please"} {
		t.Run(name, func(t *testing.T) {
			p := newBowl(t)
			// Inputs and answers are then too large for one message.
			config := "goal = 'min'\ngenerate = ['seq', '-f', '%.0f', '20000', '-1', '{seed}']\nscore = ['tail', '-n', '1', '{out}']"
			cluster, err := server.NewServer(&server.Options{
				Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: t.TempDir(), NoSigs: true,
				Authorization: token, AuthTimeout: 60, MaxPayload: 64 << 10,
			})
			if err := errors.Join(err, os.WriteFile(filepath.Join(p.dir, "contest.toml"), []byte(config), 0o644)); err != nil {
				t.Fatal(err)
			}
			cluster.Start()
			t.Cleanup(cluster.Shutdown)
			if !cluster.ReadyForConnections(patience) {
				t.Fatal("the cluster did not start")
			}
			if token != "" {
				p.worker("--nats", "wrong@"+cluster.Addr().String()).exits(1).says("refused the credentials in the --nats URL")
			}
			run := []string{"run", "--seeds", "1-4", "--nats", cluster.ClientURL(), "--jobs", "0", "--json"}
			coordinator := p.start(run...)
			coordinator.says("calling for workers")
			p.with("QUENCH_TOKEN=long-enough-but-wrong").worker("--nats", cluster.ClientURL()).exits(1).says("secret")
			p.worker("--nats", cluster.ClientURL())
			checkEachSeedOnce(t, coordinator.document(), 4)
			checkEachSeedOnce(t, p.start(run...).document(), 4)
		})
	}
}

// The tester runs on the worker, so all that it and the solver leave must come back, in a race too.
func TestTesterOnWorkers(t *testing.T) {
	p := newBowl(t)
	// A worker has no PATH, so the scripts keep to what the shell has built in.
	p.write("contest.toml", "goal = 'min'\ntime_limit = '60s'\ntester = ['./tester.sh', '{seed}', '{solver}']\npicture = 'vis.svg'")
	p.write("tester.sh", `#!/bin/sh
		set -- $(echo "$1" | "$2")
		echo "answer to $1"; echo "<svg>$1</svg>" >vis.svg; echo "Score = $2" >&2`)
	p.write("log.go", "package main\n\nfunc init() { println(`[DATA] moves = 7`) }")
	first := p.coordinate(anyPort, "run", "--name", "base", "--seeds", "1-3")
	address := first.address()
	steady := p.worker("--join", address, "--name", "steady")
	doc := first.document()
	checkEachSeedOnce(t, doc, 3)
	if r := doc.Results[1]; r.Worker != "steady" || r.Data["moves"] != 7 || r.CPU <= 0 {
		t.Errorf("got %+v", r)
	}
	p.start("export", "--seed", "2", "-o", "kept").exits(0)
	p.start("view", "--seed", "2", "-o", "kept/2.svg").exits(0)
	for name, want := range map[string]string{"2.out": "answer to 2\n", "2.log": "[DATA] moves = 7\n", "2.svg": "<svg>2</svg>\n", "2.stdin": "2\n"} {
		if got, err := os.ReadFile(filepath.Join(p.dir, "kept", name)); string(got) != want {
			t.Errorf("%s holds %q, want %q: %v", name, got, want, err)
		}
	}

	// So must a profile.
	p.write("spin.go", "package main\n\nvar x = 1\n\nfunc init() { for range 200_000_000 { x *= 3 } }")
	profiled := p.coordinate(address, "run", "--profile", "--seeds", "1").exits(0)
	if text := profiled.stdout.String(); !strings.Contains(text, `"name": "main.init.`) {
		t.Errorf("the profile is not in %s", text)
	}
	os.Remove(filepath.Join(p.dir, "spin.go"))

	// Depth 0.7 is the best. The slow worker leaves in the middle of a pair, which must then be run again.
	p.write("tuned/best.json", `{"version": 1, "values": {"Depth": 0.7}}`)
	steady.kill()
	race := p.coordinate(address, "run", "--against", "base")
	slow := p.with("BOWL_SLEEP=1h").worker("--join", address, "--name", "slow")
	p.awaitStarts(5)
	slow.signal(syscall.SIGTERM).exits(0)
	p.worker("--join", address, "--name", "steady")
	doc = race.document()
	for i, r := range doc.Results { // a sample of the seeds, in rising order
		if r.Verdict != "ok" || i > 0 && r.Seed <= doc.Results[i-1].Seed {
			t.Errorf("result %d: %+v", i, r)
		}
	}
	if c := doc.Against; c == nil || c.Standing != "better" || c.Pairs != len(doc.Results) {
		t.Errorf("the race of %d seeds: got %+v", len(doc.Results), c)
	}
}
