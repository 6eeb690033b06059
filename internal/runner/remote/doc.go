// Package remote runs a solver on other machines, through NATS JetStream.
//
// A coordinator puts the artifacts (the solver's builds and any tester) in an object store under their
// hashes, and each worker's jobs in a work queue. It generates and scores by itself, so a worker needs
// nothing but this program.
//
// # Leases
//
// A worker discovers a coordinator, gets a lease, and renews it with a heartbeat every second. When either
// side stops hearing the other, the lease expires for both: the coordinator counts its jobs as lost and
// drops their results, and the worker stops them and starts discovery again. So each job has one outcome,
// whichever side dies, freezes or restarts.
//
// Within a lease, any message may be lost or duplicated, and is resent until it is answered. Artifacts, tests
// and results go in chunks, few enough at a time that a heartbeat never waits long behind them. So a
// disconnection, or the loss of a cluster's node, costs only the chunks in flight.
//
// # Security
//
// Every message and artifact is encrypted and authenticated with a key derived from the shared secret.
// The embedded server speaks only TLS, and its key pair is derived from the secret too, so a worker
// can authenticate it without a certificate authority.
//
// # Files
//
//   - The coordinator: coordinator.go, lease.go, pending.go, artifacts.go and server.go.
//   - The worker: worker.go, workerlease.go, install.go and jobs.go.
//   - The protocol: message.go, keys.go, transport.go and chunks.go.
//   - NATS: network.go, dial.go and dialer.go connect to it, and stores.go and objects.go use JetStream.
package remote
