package remote

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"quench/pkg/run"
)

// keepTime is how long a cluster keeps what a coordinator that was killed has left there.
const keepTime = 24 * time.Hour

// A Task is what a coordinator's workers are to run.
type Task struct {
	// Build returns the solver for a platform. It is called once for each that a worker has.
	Build func(context.Context, run.Platform) (run.Program, error)
	Limit time.Duration
	Dir   string // for the embedded server's files; the caller removes it
}

// A Coordinator takes on workers as they call.
type Coordinator struct {
	task    Task
	log     Logger
	server  *server.Server // nil with an existing cluster
	wire    *wire
	session string
	joining chan run.Worker
	ctx     context.Context // ends with Close
	stop    context.CancelFunc
	tasks   sync.WaitGroup

	provisioning sync.Mutex // held while programs are built and stored
	programs     map[run.Platform]run.Program

	mu       sync.Mutex
	shifts   map[string]*shift // those that are over too, so that they stay over
	setbacks map[string]int    // by process
	waiting  map[int]chan<- run.Exit
	orders   int
}

// Coordinate starts the embedded server, or connects to the cluster, and begins to answer workers.
func Coordinate(ctx context.Context, n Network, task Task, log Logger) (*Coordinator, error) {
	c := &Coordinator{
		task: task, log: log, session: rand.Text(), joining: make(chan run.Worker),
		programs: make(map[run.Platform]run.Program), shifts: make(map[string]*shift),
		setbacks: make(map[string]int), waiting: make(map[int]chan<- run.Exit),
	}
	c.ctx, c.stop = context.WithCancel(ctx)
	if err := c.open(n); err != nil {
		c.Close()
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
		conn, err = n.dial(k, nats.MaxReconnects(-1), nats.ReconnectWait(retryTime))
	} else if c.server, err = n.embed(k, c.task.Dir); err == nil {
		conn, err = nats.Connect("", nats.InProcessServer(c.server), nats.Token(k.pass), nats.Timeout(time.Minute))
	}
	if err != nil {
		return err
	}
	if c.wire, err = newWire(conn, k, n.Queue); err != nil {
		return err
	}
	if _, err := c.makeStores(c.ctx); err != nil {
		return fmt.Errorf("cannot use JetStream on %s: %w", n.place(), err)
	}
	return errors.Join(
		serve(c.ctx, c.wire, c.wire.pulses(c.session), c.onPulse),
		serve(c.ctx, c.wire, c.wire.reports(c.session), c.onReport),
		serve(c.ctx, c.wire, c.wire.calls(), func(struct{}) offer { return offer{protocol, c.session} }),
	)
}

// Joining delivers each worker once it is ready for runs.
func (c *Coordinator) Joining() <-chan run.Worker {
	return c.joining
}

// Close ends every shift. The workers stay, and wait for another coordinator.
func (c *Coordinator) Close() {
	c.mu.Lock() // so that no shift begins after the wait has
	c.stop()
	c.mu.Unlock()
	c.tasks.Wait()
	if c.wire != nil {
		c.wire.conn.Close()
	}
	if c.server != nil {
		c.server.Shutdown()
		c.server.WaitForShutdown()
	}
}

func (c *Coordinator) makeStores(ctx context.Context) (jetstream.ObjectStore, error) {
	_, err := c.wire.js.CreateOrUpdateStream(ctx, jetstream.StreamConfig{
		Name: c.wire.store(), Subjects: []string{c.wire.orders("*")},
		Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage, MaxAge: 2 * transferTime,
	})
	if err != nil {
		return nil, err
	}
	return c.wire.js.CreateOrUpdateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: c.wire.store(), TTL: keepTime})
}

// provide makes sure that the stores are there, with the program for a platform, and returns its hash.
// It checks for every shift, because a cluster may have restarted and forgotten.
func (c *Coordinator) provide(platform run.Platform) (string, error) {
	c.provisioning.Lock()
	defer c.provisioning.Unlock()
	program, ok := c.programs[platform]
	if !ok {
		var err error
		if program, err = c.task.Build(c.ctx, platform); err != nil {
			return "", refusal{err}
		}
		c.programs[platform] = program
	}
	ctx, cancel := context.WithTimeout(c.ctx, transferTime)
	defer cancel()
	objects, err := c.makeStores(ctx)
	if err != nil {
		return "", err
	}
	if info, err := objects.GetInfo(ctx, program.Hash); err == nil && time.Since(info.ModTime) < keepTime/2 {
		return program.Hash, nil
	}
	data, err := os.ReadFile(program.Path)
	if err != nil {
		return "", err
	}
	return program.Hash, c.wire.put(ctx, objects, program.Hash, data)
}

func (c *Coordinator) onPulse(p pulse) terms {
	c.mu.Lock()
	defer c.mu.Unlock()
	s := c.shifts[p.Shift]
	switch {
	case c.ctx.Err() != nil, s == nil && (p.Ready || p.Leaving):
		return terms{Over: true}
	case s == nil:
		s = c.begin(p)
	}
	s.silence.Reset(patience)
	if p.Leaving {
		s.end(errors.New("it left"))
	} else if p.Ready {
		s.markReady()
	}
	answer := s.terms
	answer.Over = s.Gone()
	return answer
}

// onReport hands a result to whoever waits for it. A second copy, or one from a shift that is over, finds nobody.
func (c *Coordinator) onReport(r report) struct{} {
	c.mu.Lock()
	defer c.mu.Unlock()
	if result, ok := c.waiting[r.ID]; ok {
		result <- r.Exit
		delete(c.waiting, r.ID)
	}
	return struct{}{}
}

// expect numbers an order, and returns where its result will come and a function that stops the wait.
func (c *Coordinator) expect() (id int, result <-chan run.Exit, forget func()) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.orders++
	id, exits := c.orders, make(chan run.Exit, 1)
	c.waiting[id] = exits
	return id, exits, func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		delete(c.waiting, id)
	}
}
