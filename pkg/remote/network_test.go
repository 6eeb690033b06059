//go:build unix

package remote

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

var realNetworks = flag.Bool("networks", false, "run the tests of slow links and three-node clusters, which take a minute or two")

func needNetworks(t *testing.T) {
	if !*realNetworks {
		t.Skip("needs -networks")
	}
	t.Parallel()
}

const twoMegabits = 250_000 // bytes a second

func (j *job) checkNoneLost() {
	if lost := j.lost.Load(); lost > 0 {
		j.t.Errorf("%d runs were lost", lost)
	}
}

// The solver, the tests and the answers each take longer to cross than a shift may be silent.
func TestNetworkSlowWorker(t *testing.T) {
	needNetworks(t)
	j := startJob(t, direct("127.0.0.1:0"), 2_500_000)
	startWorker(t, direct(startProxy(t, j.server.Addr().String(), twoMegabits).address()), 4)
	j.run(4, 1_200_000)
	j.checkNoneLost()
}

func TestNetworkSlowCoordinator(t *testing.T) {
	needNetworks(t)
	s := startServer(t, "")
	link := startProxy(t, s.Addr().String(), twoMegabits)
	link.quota.Store(2_000_000)
	for range 4 {
		startWorker(t, onCluster(s.ClientURL()), 1)
	}
	j := startJob(t, onCluster(link.address()), 2_500_000)
	j.run(4, 1_200_000)
	j.checkNoneLost()
}

func TestNetworkCoordinatorVanishesDuringDownload(t *testing.T) {
	needNetworks(t)
	first := startJob(t, direct("127.0.0.1:0"), 2_000_000)
	link := startProxy(t, first.server.Addr().String(), twoMegabits)
	h := startWorker(t, direct(link.address()), 1)
	await(t, "the download", func() bool { return link.delivered() > 300_000 })
	second := startJob(t, direct("127.0.0.1:0"), 1000)
	link.target.Store(second.server.Addr().String())
	link.cut()
	second.run(2, 10)
	if err := h.stop(); err != nil {
		t.Error(err)
	}
}

func TestNetworkLongOutage(t *testing.T) {
	needNetworks(t)
	j := startJob(t, direct("127.0.0.1:0"), 1000)
	link := startProxy(t, j.server.Addr().String(), 0)
	startWorker(t, direct(link.address()), 2)
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { j.run(12, 100_000, "NAP=0.5") })
	await(t, "some runs", func() bool { return j.done.Load() >= 2 })
	link.target.Store("127.0.0.1:0")
	link.cut()
	j.await("fell silent")
	link.target.Store(j.server.Addr().String())
}

// Each node is lost in turn and stays away, so between them the cases take every leader and every connection.
func TestNetworkNodeIsLost(t *testing.T) {
	needNetworks(t)
	for _, signal := range []syscall.Signal{syscall.SIGKILL, syscall.SIGSTOP} {
		for _, role := range []string{"connections", "work queue", "cluster's leader"} {
			t.Run(fmt.Sprintf("%v with the %s", signal, role), func(t *testing.T) {
				t.Parallel()
				c := startCluster(t)
				n := onCluster(c.urls[0]) // the others have to be discovered
				startWorker(t, n, 2)
				j := startJob(t, n, 300_000)
				c.checkReplicas()
				victim := map[string]int{"work queue": c.leaderOf(j.wire.store()), "cluster's leader": c.leader()}[role]
				var running sync.WaitGroup
				defer running.Wait()
				running.Go(func() { j.run(24, 100_000, "NAP=0.5") })
				await(t, "some runs", func() bool { return j.done.Load() >= 2 })
				c.nodes[victim].Process.Signal(signal)
				running.Wait()
				if signal == syscall.SIGKILL {
					j.checkNoneLost()
				}

				j.Close()
				n = onCluster(strings.Join(c.urls, ","))
				startWorker(t, n, 1)
				startJob(t, n, 400_000).run(4, 10)
			})
		}
	}
}

func TestNetworkNodeIsDownAtFirst(t *testing.T) {
	needNetworks(t)
	c := startCluster(t)
	c.kill(2)
	n := onCluster(strings.Join(c.urls, ","))
	startWorker(t, n, 1)
	j := startJob(t, n, 300_000)
	j.run(2, 10)
	c.start(2)
	c.checkReplicas()
	c.kill(c.leaderOf(j.wire.store()))
	j.Close()
	startJob(t, n, 300_000).run(2, 10)
}

// nodeEnv names the settings with which the test's program is to be a NATS server.
const nodeEnv = "REMOTE_TEST_NODE"

// beNode serves until standard input ends, which it does if the test dies.
func beNode(settings string) {
	must(server.NewServer(must(server.ProcessConfigFile(settings)))).Start()
	os.Stdin.Read(make([]byte, 1))
	os.Exit(0)
}

// A cluster is three servers with file storage only, each a process of its own.
type cluster struct {
	t     *testing.T
	dir   string
	urls  []string
	nodes [3]*exec.Cmd
}

// freeAddress returns an address that nothing listens on. Its port lies below those that the system
// hands out, so no other test's connection takes it while its node is down.
var freeAddress = func() func() string {
	var mu sync.Mutex
	port := 20000 + os.Getpid()%100*100
	return func() string {
		mu.Lock()
		defer mu.Unlock()
		for {
			port++
			if l, err := net.Listen("tcp", fmt.Sprintf("127.0.0.1:%d", port)); err == nil {
				l.Close()
				return l.Addr().String()
			}
		}
	}
}()

func startCluster(t *testing.T) *cluster {
	c := &cluster{t: t, dir: t.TempDir()}
	routes := []string{freeAddress(), freeAddress(), freeAddress()}
	for i := range c.nodes {
		c.urls = append(c.urls, freeAddress())
		settings := fmt.Sprintf(`server_name: n%d, listen: %q
			jetstream { store_dir: %q, max_memory_store: 0, max_file_store: 1G }
			cluster { name: c, listen: %q, routes: ["nats://%s"] }
			accounts { SYS { users: [{user: sys, password: sys}] } }, system_account: SYS`,
			i, c.urls[i], filepath.Join(c.dir, fmt.Sprint(i)), routes[i], strings.Join(routes, `", "nats://`))
		if err := os.WriteFile(c.settings(i), []byte(settings), 0o600); err != nil {
			t.Fatal(err)
		}
		c.start(i)
	}
	c.leader()
	return c
}

func (c *cluster) settings(i int) string { return filepath.Join(c.dir, fmt.Sprint(i, ".conf")) }

func (c *cluster) start(i int) {
	node := exec.Command(must(os.Executable()))
	node.Env, node.Stderr = append(os.Environ(), nodeEnv+"="+c.settings(i)), os.Stderr
	must(node.StdinPipe())
	if err := node.Start(); err != nil {
		c.t.Fatal(err)
	}
	c.nodes[i] = node
	c.t.Cleanup(func() { node.Process.Kill(); node.Wait() })
	await(c.t, "a node to listen", func() bool {
		conn, err := net.Dial("tcp", c.urls[i])
		return err == nil && conn.Close() == nil
	})
}

func (c *cluster) kill(i int) {
	c.nodes[i].Process.Kill()
	c.nodes[i].Wait()
}

// leader waits until the cluster has a leader that both other nodes follow, and returns its number.
func (c *cluster) leader() (leader int) {
	await(c.t, "the cluster's leader", func() bool {
		for leader = range c.nodes {
			conn := must(nats.Connect("sys:sys@"+c.urls[leader], nats.Timeout(testPatience)))
			var answer struct{ Data server.JSInfo }
			if msg, err := conn.Request("$SYS.REQ.SERVER."+conn.ConnectedServerId()+".JSZ", nil, time.Second); err == nil {
				json.Unmarshal(msg.Data, &answer)
			}
			conn.Close()
			if meta := answer.Data.Meta; meta != nil && meta.Leader == fmt.Sprint("n", leader) && len(meta.Replicas) == 2 &&
				meta.Replicas[0].Current && meta.Replicas[1].Current {
				return true
			}
		}
		time.Sleep(retryTime)
		return false
	})
	return leader
}

// leaderOf waits until a stream is up to date on all three nodes, and returns the number of its leader.
func (c *cluster) leaderOf(name string) (leader int) {
	w := openWire(c.t, strings.Join(c.urls, ","))
	await(c.t, "three replicas of "+name, func() bool {
		ctx, cancel := context.WithTimeout(c.t.Context(), time.Second)
		defer cancel()
		if stream, err := w.js.Stream(ctx, name); err == nil {
			group := stream.CachedInfo().Cluster
			_, err := fmt.Sscanf(group.Leader, "n%d", &leader)
			if err == nil && len(group.Replicas) == 2 && !slices.ContainsFunc(group.Replicas, func(p *jetstream.PeerInfo) bool { return !p.Current }) {
				return true
			}
		}
		time.Sleep(retryTime)
		return false
	})
	return leader
}

func (c *cluster) checkReplicas() {
	w := wire{queue: DefaultQueue}
	c.leaderOf(w.store())
	c.leaderOf(w.objectStream())
}
