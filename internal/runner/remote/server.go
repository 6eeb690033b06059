package remote

import (
	"crypto/tls"
	"fmt"
	"time"

	"github.com/nats-io/nats-server/v2/server"
)

// embed starts a NATS server with JetStream in this process. It speaks only TLS, and keeps its files in dir.
func (n Network) embed(k *keys, dir string) (*server.Server, error) {
	host, port, err := n.hostPort()
	if err != nil {
		return nil, err
	}
	if port == 0 {
		port = server.RANDOM_PORT
	}
	options := &server.Options{
		Host: host, Port: port, Authorization: k.token, JetStream: true, StoreDir: dir, NoSigs: true,
		// A busy machine must not be taken for a client with a wrong secret.
		AuthTimeout: time.Minute.Seconds(), TLSTimeout: time.Minute.Seconds(),
	}
	certificate, err := k.certificate()
	if n.CertFile != "" {
		if certificate, err = tls.LoadX509KeyPair(n.CertFile, n.KeyFile); err != nil {
			err = fmt.Errorf("--tls-cert and --tls-key: %w", err)
		}
	}
	if err != nil {
		return nil, err
	}
	options.TLSConfig = &tls.Config{Certificates: []tls.Certificate{certificate}, MinVersion: tls.VersionTLS12}
	s, err := server.NewServer(options)
	if err != nil {
		return nil, err
	}
	log := fatalLog(make(chan error, 1))
	s.SetLogger(log, false, false)
	s.Start()
	if len(log) == 0 && s.ReadyForConnections(time.Minute) {
		return s, nil
	}
	s.Shutdown()
	log.Fatalf("the server did not start")
	return nil, fmt.Errorf("cannot listen on %s: %w", n.Address, <-log)
}

// A fatalLog is the server's logger. It keeps the first fatal error, which the server reports in no other way.
type fatalLog chan error

func (l fatalLog) Fatalf(format string, args ...any) {
	err := fmt.Errorf(format, args...)
	for _, arg := range args {
		if cause, ok := arg.(error); ok {
			err = cause
		}
	}
	select {
	case l <- err:
	default:
	}
}

func (fatalLog) Noticef(string, ...any) {}
func (fatalLog) Warnf(string, ...any)   {}
func (fatalLog) Errorf(string, ...any)  {}
func (fatalLog) Debugf(string, ...any)  {}
func (fatalLog) Tracef(string, ...any)  {}
