package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"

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

	Dir string // for the embedded server's files; the caller removes it
}

// A Coordinator takes on workers as they call.
type Coordinator struct {
	task     Task
	log      Logger
	server   *server.Server // nil with an existing cluster
	wire     *wire
	session  string
	joining  chan dispatch.Worker
	ctx      context.Context // ends with Close
	stop     context.CancelFunc
	tasks    sync.WaitGroup
	supplies supplies
	ledger   ledger

	mu        sync.Mutex
	shifts    map[string]*shift // those that are over too, so that they stay over
	strangers map[int]bool      // the other protocols that workers have called in
}

// Coordinate starts the embedded server, or connects to the cluster, and begins to answer workers.
func Coordinate(ctx context.Context, n Network, task Task, log Logger) (*Coordinator, error) {
	c := &Coordinator{
		task: task, log: log, session: rand.Text(), joining: make(chan dispatch.Worker),
		shifts: make(map[string]*shift), strangers: make(map[int]bool),
	}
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
		log("calling for workers on %s", n.place())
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
		conn, err = n.dial(c.ctx, k, c.log)
	} else if c.server, err = n.embed(k, c.task.Dir); err == nil {
		conn, err = nats.Connect("", nats.InProcessServer(c.server), nats.Token(k.pass), nats.Timeout(time.Minute))
	}
	if err != nil {
		return err
	}
	if c.wire, err = newWire(conn, k, n.Queue); err != nil {
		return err
	}
	replicated, err := c.wire.makeStores(c.ctx)
	if err != nil {
		return fmt.Errorf("cannot use JetStream on %s: %w", n.place(), err)
	}
	if !replicated && conn.ConnectedClusterName() != "" {
		c.log("warning: the cluster cannot keep %d copies of the work queue now, so work will pause if the node that has it is lost", replicas)
		c.tasks.Go(c.replicate)
	}
	_, err1 := serve(c.wire, c.wire.pulses(c.session), c.onPulse)
	_, err2 := serve(c.wire, c.wire.claims(c.session), c.ledger.onClaim)
	_, err3 := serve(c.wire, c.wire.reports(c.session), c.ledger.onReport)
	_, err4 := serve(c.wire, c.wire.calls(), c.onCall)
	return errors.Join(err1, err2, err3, err4)
}

// replicate adds the stores' replicas once the cluster has the nodes for them.
func (c *Coordinator) replicate() {
	for pause(c.ctx, patience); c.ctx.Err() == nil; pause(c.ctx, patience) {
		if replicated, _ := c.wire.makeStores(c.ctx); replicated {
			c.log("the cluster now keeps %d copies of the work queue", replicas)
			return
		}
	}
}

// Joining delivers each worker once it is ready for runs.
func (c *Coordinator) Joining() <-chan dispatch.Worker {
	return c.joining
}

// Close ends every shift. The workers stay, and wait for another coordinator.
func (c *Coordinator) Close() {
	c.mu.Lock() // so that no shift begins after the wait has
	c.stop()
	c.mu.Unlock()
	if c.wire != nil {
		// A worker that misses this finds out from the silence.
		if msg, err := seal(c.wire.keys, c.wire.farewells(c.session), farewell{}); err == nil {
			c.wire.conn.PublishMsg(msg)
			c.wire.conn.FlushTimeout(heartbeat)
		}
		c.tasks.Wait()
		c.wire.conn.Close()
	}
	if c.server != nil {
		c.server.Shutdown()
		c.server.WaitForShutdown()
	}
}

func (c *Coordinator) onCall(from call) offer {
	c.mu.Lock()
	defer c.mu.Unlock()
	if theirs := max(from.Protocol, 1); theirs != protocol && !c.strangers[theirs] {
		c.strangers[theirs] = true
		c.log("a worker was turned away: %v", mismatch(protocol, theirs))
	}
	return offer{protocol, c.session}
}

func mismatch(coordinator, worker int) error {
	return fmt.Errorf("the coordinator speaks protocol %d, and the worker %d; install the same quench on both", coordinator, worker)
}

func (c *Coordinator) onPulse(p pulse) terms {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.shifts[p.Shift]
	switch {
	case c.ctx.Err() != nil, s == nil && (p.Ready || p.Leaving != ""):
		return terms{Over: true}
	case s == nil:
		s = c.begin(p)
	}
	s.silence.Reset(patience)
	c.ledger.confirm(p.Holding...)
	if p.Leaving != "" {
		s.end(errors.New(p.Leaving))
	} else if p.Ready {
		s.markReady()
	}
	answer := s.terms
	answer.Over = s.Gone()
	return answer
}
