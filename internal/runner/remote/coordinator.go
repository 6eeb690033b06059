package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

	"quench/internal/results/result"
	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
)

// A Task is what a coordinator's workers are to run.
type Task struct {
	// Build returns the solver for a platform. It is called once for each that a worker has.
	Build func(context.Context, build.Platform) (build.Program, error)
	// Tester, unless it is nil, returns what tester.Unpack takes on a platform, or nil if the solver runs alone.
	Tester func(context.Context, build.Platform) ([]byte, error)
	// Rival, unless it is nil, returns the program for the jobs that ask for the rival.
	Rival func(context.Context, build.Platform) (build.Program, error)

	Machines map[string]result.Digest // those that had the workers' names before, and get them again

	Dir string // for the embedded server's files; the caller removes it
}

// A Coordinator grants leases to workers, and hands each over as a dispatch.Worker.
type Coordinator struct {
	task      Task
	log       Logger
	server    *server.Server // nil with an existing cluster
	transport *transport
	session   sessionID
	joining   chan dispatch.Worker
	ctx       context.Context // ends with Close
	stop      context.CancelFunc
	tasks     sync.WaitGroup
	pending   *pendingJobs

	artifactsMu sync.Mutex // held while artifacts are built and uploaded
	artifacts   map[build.Platform]artifacts
	uploaded    bool // a worker may be reading from the object store

	mu             sync.Mutex
	leases         map[leaseID]*lease // including those that have ended, so that a late heartbeat cannot restart one
	names          names
	otherProtocols map[int]bool // those for which a rejection has been logged
}

// Coordinate starts the embedded server, or connects to the cluster, and begins to answer workers.
func Coordinate(ctx context.Context, n Network, task Task, log Logger) (*Coordinator, error) {
	c := &Coordinator{
		task: task, log: log, session: sessionID(rand.Text()), joining: make(chan dispatch.Worker),
		leases: make(map[leaseID]*lease), otherProtocols: make(map[int]bool), names: make(names),
		pending: newPendingJobs(), artifacts: make(map[build.Platform]artifacts),
	}
	maps.Copy(c.names, task.Machines)
	c.ctx, c.stop = context.WithCancel(ctx)
	if err := c.open(n); err != nil {
		c.Close()
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		return nil, err
	}
	if c.server != nil {
		log("listening for workers on %s", c.server.Addr())
	} else {
		log("calling for workers on %s", n.serverName())
	}
	return c, nil
}

func (c *Coordinator) open(n Network) error {
	if err := n.Check(); err != nil {
		return err
	}
	k, err := deriveKeys(n.Secret)
	if err != nil {
		return err
	}
	var conn *nats.Conn
	if n.Cluster != "" {
		conn, err = n.dial(c.ctx, k)
	} else if c.server, err = n.embed(k, c.task.Dir); err == nil {
		conn, err = nats.Connect("", nats.InProcessServer(c.server), nats.Token(k.token), nats.Timeout(time.Minute))
	}
	if err != nil {
		return err
	}
	if c.transport, err = newTransport(conn, k, n.Queue); err != nil {
		return err
	}
	replicated, err := c.transport.makeStores(c.ctx)
	if err != nil {
		return fmt.Errorf("cannot use JetStream on %s: %w", n.serverName(), err)
	}
	if !replicated && conn.ConnectedClusterName() != "" {
		c.log("warning: the cluster cannot keep %d copies of the work queue now, so work will pause if the node that has it is lost", replicas)
		c.tasks.Go(c.replicate)
	}
	_, err1 := respond(c.transport, c.transport.subject(heartbeats, c.session), c.onHeartbeat)
	_, err2 := respond(c.transport, c.transport.subject(blobRequests, c.session), c.pending.onBlobRequest)
	_, err3 := respond(c.transport, c.transport.subject(resultChunks, c.session), c.pending.onResultChunk)
	_, err4 := respond(c.transport, c.transport.discoverySubject(), c.onDiscovery)
	return errors.Join(err1, err2, err3, err4)
}

// replicate adds the stores' replicas once the cluster has the nodes for them.
func (c *Coordinator) replicate() {
	for pause(c.ctx, leaseTimeout); c.ctx.Err() == nil; pause(c.ctx, leaseTimeout) {
		if replicated, _ := c.transport.makeStores(c.ctx); replicated {
			c.log("the cluster now keeps %d copies of the work queue", replicas)
			return
		}
	}
}

// Joining delivers each worker once it is ready for runs.
func (c *Coordinator) Joining() <-chan dispatch.Worker {
	return c.joining
}

// Close ends every lease. The workers stay, and wait for another coordinator.
func (c *Coordinator) Close() {
	c.mu.Lock() // so that no lease starts once c.tasks.Wait has begun
	c.stop()
	c.mu.Unlock()
	if c.transport != nil {
		// A worker that misses this finds out when its lease expires.
		if msg, err := seal(c.transport.keys, c.transport.subject(shutdowns, c.session), shutdown{}); err == nil {
			c.transport.conn.PublishMsg(msg)
			c.transport.conn.FlushTimeout(heartbeatInterval)
		}
		c.tasks.Wait()
		c.transport.conn.Close()
	}
	if c.server != nil {
		c.server.Shutdown()
		c.server.WaitForShutdown()
	}
}

func (c *Coordinator) onDiscovery(from discovery) offer {
	c.mu.Lock()
	defer c.mu.Unlock()
	if from.Protocol != protocol && !c.otherProtocols[from.Protocol] {
		c.otherProtocols[from.Protocol] = true
		c.log("a worker was rejected: %v", mismatch(protocol, from.Protocol))
	}
	return offer{protocol, c.session}
}

func mismatch(coordinator, worker int) error {
	return fmt.Errorf("the coordinator speaks protocol %d, and the worker %d; install the same quench on both", coordinator, worker)
}

// onHeartbeat starts, renews or ends a lease.
func (c *Coordinator) onHeartbeat(h heartbeat) grant {
	c.mu.Lock()
	defer c.mu.Unlock()
	l := c.leases[h.Lease]
	switch {
	case c.ctx.Err() != nil, l == nil && (h.Ready || h.Leaving != ""):
		return grant{Ended: true}
	case l == nil:
		l = c.startLease(h)
	}
	l.expiry.Reset(leaseTimeout)
	c.pending.confirm(h.Running...)
	if h.Leaving != "" {
		l.end(errors.New(h.Leaving))
	} else if h.Ready {
		l.markReady()
	}
	answer := l.grant
	answer.Ended = l.Gone()
	return answer
}
