//go:build unix

package remote

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"quench/internal/runner/build"
	"quench/internal/runner/dispatch"
	"quench/internal/runner/process"
	"quench/internal/runner/tester"
	"quench/internal/settings/params"
)

func openTransport(t *testing.T, url string) *transport {
	conn := must(nats.Connect(url, nats.Timeout(testPatience)))
	t.Cleanup(conn.Close)
	return must(newTransport(conn, must(deriveKeys(secret)), DefaultQueue))
}

// account returns the settings of a server whose one account has these limits.
func account(limits string) string {
	return "jetstream {}, no_auth_user: u, accounts { A { users: [{user: u, password: p}], jetstream { max_mem: 0, " + limits + " } } }"
}

func TestFullStorage(t *testing.T) {
	t.Parallel()
	for _, limits := range []string{"max_file: 5MB", "max_file: 7MB, max_bytes_required: true"} {
		n := onCluster(startServer(t, account(limits)).ClientURL())
		startWorker(t, n, 1)
		for range 2 { // the second solver fits only in place of the first
			j := startCoordinator(t, n, 3<<20)
			j.run(1, 10)
			j.Close()
		}
		_, err := (<-startCoordinator(t, n, 8<<20).Joining()).Solve(t.Context(), dispatch.Job{})
		if !errors.Is(err, errStorageFull) {
			t.Errorf("with %s, a solver that cannot fit: %v", limits, err)
		}
	}
}

func TestNothingCrossesInClear(t *testing.T) {
	t.Parallel()
	const idea = "a winning idea"
	for name, n := range map[string]Network{"embedded": direct("127.0.0.1:0"), "cluster": onCluster(startServer(t, "").ClientURL())} {
		j := startCoordinator(t, n, 0, underTester(t, `"$1"`, "./tester.sh", "{solver}"), func(task *Task) { task.Build = script(t, "echo "+idea, 0) })
		var link *proxy
		if j.server != nil {
			link = startProxy(t, j.server.Addr().String(), 0)
			n.Address = link.address()
		} else {
			link = startProxy(t, n.serverName(), 0)
			n.Cluster = link.address()
		}
		startWorker(t, n, 1)
		if exit := must((<-j.Joining()).Solve(t.Context(), dispatch.Job{Test: []byte(idea)})); string(exit.Stdout) != idea+"\n" {
			t.Errorf("%s: the answer is %q", name, exit.Stdout)
		}
		for _, text := range []string{idea, "tester.sh", j.transport.keys.token, secret} {
			if link.overheard(text) {
				t.Errorf("%s: %q crossed in clear", name, text)
			}
		}
	}
}

// The token opens the real coordinator's server, so a worker must not send it to any other.
func TestWorkerTrustsOnlyItsCoordinator(t *testing.T) {
	t.Parallel()
	other := direct("127.0.0.1:0")
	other.Secret += " and more"
	_, withTLS := certificate(t)
	for want, address := range map[string]string{
		"refused the secret": startCoordinator(t, other, 0).server.Addr().String(),
		"does not offer TLS": startServer(t, "jetstream: false").Addr().String(),
		"--tls-ca":           startServer(t, withTLS+"jetstream: false").Addr().String(),
	} {
		if _, err := direct(address).dial(t.Context(), must(deriveKeys(secret))); !isPermanent(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestShortSecretsAreRefused(t *testing.T) {
	n := direct("127.0.0.1:0")
	for text, allowed := range map[string]bool{"": false, "a": false, "fifteen letters": false, " fifteen letters ": false, "éééééééé": false, "sixteen letters!": true} {
		n.Secret = text
		if err := n.Check(); (err == nil) != allowed || err != nil && !strings.Contains(err.Error(), "openssl rand") {
			t.Errorf("%q: %v", text, err)
		}
	}
}

func TestSecretInAURLNeedsTLSOrLoopback(t *testing.T) {
	for url, want := range map[string]bool{"sesame@far": true, "ann:sesame@far": true, "ann:other@far": false, "far": false, "sesame@127.0.0.1": false} {
		if n := (Network{Cluster: url, Secret: "sesame"}); n.exposesSecret(n.clusterURLs()[0]) != want {
			t.Errorf("%s: want %v", url, want)
		}
	}
}

func TestKindsOfServer(t *testing.T) {
	t.Parallel()
	for name, settings := range map[string]string{
		"files only":     "jetstream { max_memory_store: 0, max_file_store: 1G }",
		"memory only":    "jetstream { max_memory_store: 100M, max_file_store: 0 }",
		"sizes required": account("max_file: 1G, max_bytes_required: true"),
		"small messages": "max_payload: 4KB",
	} {
		t.Run(name, func(t *testing.T) {
			n := onCluster(startServer(t, settings).ClientURL())
			startWorker(t, n, 2)
			startCoordinator(t, n, 50_000).run(3, 50_000, params.Values{strings.Repeat("x", 10_000): 1})
		})
	}
}

func TestUselessServers(t *testing.T) {
	t.Parallel()
	for settings, want := range map[string]string{
		"jetstream: false": "not turned on",
		`authorization { users: [{user: a, password: b, permissions: {publish: "other.>"}}] }, no_auth_user: a`: "needs quench.>",
	} {
		_, err := Coordinate(t.Context(), onCluster(startServer(t, settings).ClientURL()), Task{}, t.Logf)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("with %s: got %v, want %q", settings, err, want)
		}
	}
}

func TestExistingStoresAreUsed(t *testing.T) {
	t.Parallel()
	url := startServer(t, "").ClientURL()
	w := openTransport(t, url)
	must(w.js.CreateStream(t.Context(), jetstream.StreamConfig{
		Name: w.store(), Subjects: []string{w.jobSubject("*")}, Retention: jetstream.WorkQueuePolicy, Storage: jetstream.MemoryStorage,
	}))
	startWorker(t, onCluster(url), 1)
	startCoordinator(t, onCluster(url), 0).run(1, 10)
}

func TestOtherProtocolsAreRejected(t *testing.T) {
	t.Parallel()
	url := startServer(t, "").ClientURL()
	w := openTransport(t, url)
	sealed := func(subject, text string) []byte { return w.keys.cipher.Seal(nil, nil, []byte(text), []byte(subject)) }

	old := must(w.conn.Subscribe(w.discoverySubject(), func(msg *nats.Msg) { msg.Respond(sealed(msg.Reply, `{"Protocol":1,"Session":"A"}`)) }))
	h := startWorker(t, onCluster(url), 1)
	<-h.done
	if err := h.stop(); !strings.Contains(fmt.Sprint(err), "install the same quench") {
		t.Errorf("a worker that met protocol 1: %v", err)
	}
	old.Unsubscribe()

	j := startCoordinator(t, onCluster(url), 0)
	j.transport.conn.Flush()
	reply := must(w.conn.Request(w.discoverySubject(), sealed(w.discoverySubject(), `{"Protocol":1}`), testPatience))
	var got struct{ Protocol int }
	if err := json.Unmarshal(must(w.keys.cipher.Open(nil, nil, reply.Data, []byte(reply.Subject))), &got); err != nil || got.Protocol != protocol {
		t.Errorf("a worker of protocol 1 reads the offer as %+v, %v", got, err)
	}
	j.await("rejected.*the worker 1")
}

// Package jetstream is the reference implementation for upload and download.
func TestObjectsKeepJetStreamsLayout(t *testing.T) {
	t.Parallel()
	ctx, w := t.Context(), openTransport(t, startServer(t, "").ClientURL())
	must(w.makeStores(ctx))
	objects := must(w.js.ObjectStore(ctx, w.store()))
	for _, size := range []int{1, maxChunk, 5*maxChunk + 1} {
		ours, theirs := noise(1, size), noise(2, size)
		name := must(w.upload(ctx, ours))
		if got := must(w.keys.cipher.Open(nil, nil, must(objects.GetBytes(ctx, string(name))), []byte(name))); !bytes.Equal(got, ours) {
			t.Errorf("an upload of %d bytes reads back otherwise", size)
		}
		other := w.keys.objectName(theirs)
		must(objects.PutBytes(ctx, string(other), w.keys.cipher.Seal(nil, nil, theirs, []byte(other))))
		if got := must(new(partialObject).finish(ctx, w, other)); !bytes.Equal(got, theirs) {
			t.Errorf("a download of %d bytes differs", size)
		}
		must(objects.PutBytes(ctx, string(other), must(objects.GetBytes(ctx, string(name)))))
		if _, err := new(partialObject).finish(ctx, w, other); !isPermanent(err) {
			t.Errorf("a replaced object of %d bytes: %v, want a permanent error", size, err)
		}
	}
}

func TestResultChunksComeInAnyOrderAndTwice(t *testing.T) {
	l := newPendingJobs()
	want := noise(0, 1000)
	e := l.add(nil, nil, 0, func() {})
	var chunks []resultChunk
	for from := 0; from < len(want); from += 300 {
		chunks = append(chunks, resultChunk{e.message.ID, from, len(want), want[from:min(from+300, len(want))]})
	}
	chunks = slices.Repeat(chunks, 3)
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(chunks), func(i, j int) { chunks[i], chunks[j] = chunks[j], chunks[i] })
	for _, chunk := range chunks {
		l.onResultChunk(chunk)
	}
	if <-e.done; !bytes.Equal(e.result, want) {
		t.Error("the result was reassembled wrongly")
	}
}

// No connection lasts for a whole solver, test or answer, so each transfer has to go on where it was cut.
func TestCuts(t *testing.T) {
	t.Parallel()
	j := startCoordinator(t, direct("127.0.0.1:0"), 700_000)
	link := startProxy(t, j.server.Addr().String(), 0)
	link.quota.Store(600_000)
	startWorker(t, direct(link.address()), 2)
	j.run(2, 700_000)
}

func TestOneTestIsSentOnce(t *testing.T) {
	t.Parallel()
	j := startCoordinator(t, direct("127.0.0.1:0"), 0)
	link := startProxy(t, j.server.Addr().String(), 0)
	startWorker(t, direct(link.address()), 1)
	w, input := <-j.Joining(), noise(0, 500_000)
	for range 4 {
		must(w.Solve(t.Context(), dispatch.Job{Test: input}))
	}
	if sent := link.delivered(); sent > 3*len(input) {
		t.Errorf("%d bytes were sent for four runs of a test of %d", sent, len(input))
	}
}

func TestRival(t *testing.T) {
	t.Parallel()
	j := startCoordinator(t, direct("127.0.0.1:0"), 0, func(task *Task) {
		task.Build = script(t, `echo solver $QUENCH_VALUES`, 0)
		task.Rival = script(t, `echo rival $QUENCH_VALUES`, 0)
	})
	startWorker(t, direct(j.server.Addr().String()), 1)
	w := <-j.Joining()
	for want, which := range map[string]dispatch.Build{"solver Other=2\n": dispatch.Current, "rival Other=2\n": dispatch.Rival} {
		if exit := must(w.Solve(t.Context(), dispatch.Job{Build: which, Constants: params.Values{"Other": 2}})); string(exit.Stdout) != want {
			t.Errorf("got %q, want %q", exit.Stdout, want)
		}
	}
}

// underTester returns a change to a Task that runs its solver under a command, which can use the script tester.sh.
func underTester(t *testing.T, text string, args ...string) func(*Task) {
	file := must(script(t, text, 0)(t.Context(), build.Host())).Path
	return func(task *Task) {
		task.Tester = func(context.Context, build.Platform) ([]byte, error) {
			return tester.Tester{Args: args, Picture: "vis.svg"}.Pack(map[string]string{"tester.sh": file})
		}
	}
}

func TestAllOfAnExitComesBack(t *testing.T) {
	t.Parallel()
	j := startCoordinator(t, direct("127.0.0.1:0"), 0,
		underTester(t, `echo question | "$1"; echo Score = 7 >&2; echo '<svg/>' >vis.svg`, "./tester.sh", "{solver}"),
		func(task *Task) { task.Build = script(t, `cat; printf '[DATA] n = 3\n\377\n' >&2`, 0) })
	startWorker(t, direct(j.server.Addr().String()), 1)
	exit := must((<-j.Joining()).Solve(t.Context(), dispatch.Job{}))
	if string(exit.Stdout) != "question\n" || exit.Data["n"] != 3 || string(exit.Log) != "[DATA] n = 3\n\xff\n" || exit.Time == 0 ||
		exit.Tester == nil || string(exit.Tester.Log) != "Score = 7\n" || string(exit.Tester.Picture) != "<svg/>\n" {
		t.Errorf("got %+v, under %+v", exit, exit.Tester)
	}
}

// TestProtocolFollowsExit fails when a job or its outcome gains a field, which a worker of the same protocol would silently leave out.
func TestProtocolFollowsExit(t *testing.T) {
	var fields []string
	for _, v := range []any{dispatch.Job{}, tester.Outcome{}, process.Exit{}, tester.Exit{}, tester.Tester{}} {
		for field := range reflect.TypeOf(v).Fields() {
			if field.IsExported() {
				fields = append(fields, field.Name)
			}
		}
	}
	want := map[int]string{3: "ID Seed Repeat Build Constants Test Limit Quota Recorded Probed Exit Tester Dialogue Probe Machine Build Stdout Stderr Time Memory Late Flooded Failure CPU Log Data Code Served Log Stderr Failure Late Idle Picture Relayed Stdout Args Folders Limit Picture AwaitsExit"}
	if got := strings.Join(fields, " "); got != want[protocol] {
		t.Errorf("the fields are now %s; list them here, under a new protocol if this one has been released", got)
	}
}

// Both sides hear why, and the worker stays for the next coordinator.
func TestWorkerUnsuitableForOneCoordinator(t *testing.T) {
	t.Parallel()
	n := onCluster(startServer(t, "").ClientURL())
	h := startWorker(t, n, 1)
	for want, change := range map[string]func(*Task){
		"the tester is for plan9": func(task *Task) {
			task.Tester = func(context.Context, build.Platform) ([]byte, error) {
				return nil, errors.New("the tester is for plan9")
			}
		},
		"cannot run the tester.*no-such-java":   underTester(t, "", "no-such-java", "{solver}"),
		"cannot run the tester.*GLIBC_9":        underTester(t, "echo 'libc.so.6: version GLIBC_9 not found' >&2; exit 1", "./tester.sh", "{solver}"),
		"cannot run the tester.*no-such-python": underTester(t, "no-such-python", "./tester.sh", "{solver}"),
	} {
		j := startCoordinator(t, n, 0, change)
		go func() {
			select {
			case w := <-j.Joining():
				w.Solve(j.ctx, dispatch.Job{})
			case <-j.ctx.Done():
			}
		}()
		h.await("waiting for a coordinator: .*" + want)
		j.await("alpha is gone: .*" + want)
		pause(t.Context(), 2*retryInterval)
		j.Close()
		if len(j.leases) != 1 {
			t.Errorf("%s: the worker began %d leases", want, len(j.leases))
		}
	}
	startCoordinator(t, n, 0).run(1, 10)
}
