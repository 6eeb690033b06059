//go:build unix

package remote

import (
	"context"
	"encoding/json"
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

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
		time.Sleep(retryInterval)
		return false
	})
	return leader
}

// leaderOf waits until a stream is up to date on all three nodes, and returns the number of its leader.
func (c *cluster) leaderOf(name string) (leader int) {
	w := openTransport(c.t, strings.Join(c.urls, ","))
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
		time.Sleep(retryInterval)
		return false
	})
	return leader
}

func (c *cluster) checkReplicas() {
	w := transport{queue: DefaultQueue}
	c.leaderOf(w.store())
	c.leaderOf(w.objectStream())
}
