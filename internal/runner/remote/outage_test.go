//go:build unix

package remote

import (
	"flag"
	"fmt"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"
)

var realNetworks = flag.Bool("networks", false, "run the tests of slow links and three-node clusters, which take a minute")

func needNetworks(t *testing.T) {
	if !*realNetworks {
		t.Skip("run by make test-cluster")
	}
	t.Parallel()
}

const twoMegabits = 250_000 // bytes a second

func (j *testCoordinator) checkNoneLost() {
	if lost := j.lost.Load(); lost > 0 {
		j.t.Errorf("%d runs were lost", lost)
	}
}

// The solver, the tests and the answers each take longer to cross than leaseTimeout.
func TestNetworkSlowWorker(t *testing.T) {
	needNetworks(t)
	j := startCoordinator(t, direct("127.0.0.1:0"), 2_500_000)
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
	j := startCoordinator(t, onCluster(link.address()), 2_500_000)
	j.run(4, 1_200_000)
	j.checkNoneLost()
}

func TestNetworkCoordinatorVanishesDuringDownload(t *testing.T) {
	needNetworks(t)
	first := startCoordinator(t, direct("127.0.0.1:0"), 2_000_000)
	link := startProxy(t, first.server.Addr().String(), twoMegabits)
	h := startWorker(t, direct(link.address()), 1)
	await(t, "the download", func() bool { return link.delivered() > 300_000 })
	second := startCoordinator(t, direct("127.0.0.1:0"), 1000)
	link.target.Store(second.server.Addr().String())
	link.cut()
	second.run(2, 10)
	if err := h.stop(); err != nil {
		t.Error(err)
	}
}

func TestNetworkLongOutage(t *testing.T) {
	needNetworks(t)
	j := startCoordinator(t, direct("127.0.0.1:0"), 1000)
	link := startProxy(t, j.server.Addr().String(), 0)
	startWorker(t, direct(link.address()), 2)
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { j.run(12, 100_000, halfSecond) })
	await(t, "some runs", func() bool { return j.done.Load() >= 2 })
	link.target.Store("127.0.0.1:0")
	link.cut()
	j.await("no heartbeat")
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
				j := startCoordinator(t, n, 300_000)
				c.checkReplicas()
				victim := map[string]int{"work queue": c.leaderOf(j.transport.store()), "cluster's leader": c.leader()}[role]
				var running sync.WaitGroup
				defer running.Wait()
				running.Go(func() { j.run(24, 100_000, halfSecond) })
				await(t, "some runs", func() bool { return j.done.Load() >= 2 })
				c.nodes[victim].Process.Signal(signal)
				running.Wait()
				if signal == syscall.SIGKILL {
					j.checkNoneLost()
				}

				j.Close()
				n = onCluster(strings.Join(c.urls, ","))
				startWorker(t, n, 1)
				startCoordinator(t, n, 400_000).run(4, 10)
			})
		}
	}
}

// An upgrade of the cluster stops each node in turn, and brings it back.
func TestNetworkNodesRestartInTurn(t *testing.T) {
	needNetworks(t)
	c := startCluster(t)
	n := onCluster(strings.Join(c.urls, ","))
	startWorker(t, n, 2)
	j := startCoordinator(t, n, 300_000)
	const runs = 140 // which outlast the restarts
	var running sync.WaitGroup
	defer running.Wait()
	running.Go(func() { j.run(runs, 10_000, halfSecond) })
	for i, node := range c.nodes {
		c.checkReplicas()
		node.Process.Signal(syscall.SIGTERM)
		node.Wait()
		down, done := time.Now(), j.done.Load()
		await(t, "runs without a node", func() bool { return j.done.Load() > done+2 || j.done.Load() == runs })
		time.Sleep(10*time.Second - time.Since(down))
		c.start(i)
	}
}

func TestNetworkNodeIsDownAtFirst(t *testing.T) {
	needNetworks(t)
	c := startCluster(t)
	c.kill(2)
	n := onCluster(strings.Join(c.urls, ","))
	startWorker(t, n, 1)
	j := startCoordinator(t, n, 300_000)
	j.run(2, 10)
	c.start(2)
	c.checkReplicas()
	c.kill(c.leaderOf(j.transport.store()))
	j.Close()
	startCoordinator(t, n, 300_000).run(2, 10)
}
