package remote

import (
	"errors"
	"fmt"
	"net"
	"net/url"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/nats-io/nats.go"

	"quench/internal/runner/process"
)

const (
	heartbeatInterval = time.Second
	leaseTimeout      = 6 * time.Second // a lease expires after so long without a heartbeat, or an answer to one
	retryInterval     = 250 * time.Millisecond
	// maxOutage is how long one step may keep failing. A cluster elects new leaders well within it.
	maxOutage = 40 * time.Second
)

// minSecret is the fewest characters of a secret. Whoever reaches the server can test guesses at it offline.
const minSecret = 16

// DefaultQueue is the Queue where none is chosen.
const DefaultQueue = "default"

// A Network says how a coordinator and its workers reach each other. It has an Address or a Cluster.
type Network struct {
	Address string // HOST:PORT of the server that the coordinator embeds
	Cluster string // the URL of an existing NATS cluster, or several with commas between
	Queue   string // separates coordinators that share a cluster
	Secret  string

	CertFile, KeyFile string // the embedded server's identity, in place of the one from the secret
	CAFile            string // makes a client demand TLS, and trust this authority
	TLS               bool   // makes a client demand TLS, and trust the system's authorities
}

// A Logger is told when workers come and go. It may be called concurrently.
type Logger func(format string, args ...any)

var queueName = regexp.MustCompile(`^[\w-]{1,40}$`)

// Check reports what is wrong with the settings, without touching the network.
func (n Network) Check() error {
	switch {
	case utf8.RuneCountInString(strings.TrimSpace(n.Secret)) < minSecret:
		return fmt.Errorf("workers run the code that they are sent, so they need a secret of at least %d characters; "+
			"make one with `openssl rand -hex 24`, and set %s to it for the coordinator and its workers", minSecret, process.TokenEnv)
	case !queueName.MatchString(n.Queue):
		return fmt.Errorf("the queue %q is not a short name of letters, digits, - and _", n.Queue)
	case (n.CertFile == "") != (n.KeyFile == ""):
		return errors.New("TLS needs both --tls-cert and --tls-key")
	case n.CAFile != "" && nats.RootCAs(n.CAFile)(new(nats.Options)) != nil:
		return fmt.Errorf("--tls-ca: %s is not a file of certificates in PEM form", n.CAFile)
	case n.Cluster != "":
		for _, u := range n.clusterURLs() {
			if u == nil || u.Hostname() == "" || strings.Contains(u.Path+u.RawQuery+u.Fragment, "@") {
				return errors.New("--nats is not a URL such as nats://HOST:4222 or nats://USER:PASSWORD@HOST:4222; " +
					"in a password, write any of , / ? # % as %2C %2F %3F %23 %25")
			}
		}
		return nil
	}
	_, _, err := n.hostPort()
	return err
}

func (n Network) hostPort() (string, int, error) {
	host, digits, err := net.SplitHostPort(n.Address)
	port, portErr := strconv.ParseUint(digits, 10, 16)
	if err != nil || portErr != nil {
		return "", 0, fmt.Errorf("%q is not an address of the form HOST:PORT, such as 127.0.0.1:4222", n.Address)
	}
	return host, int(port), nil
}

// clusterURLs holds nil for each URL that is malformed.
func (n Network) clusterURLs() []*url.URL {
	var urls []*url.URL
	for text := range strings.SplitSeq(n.Cluster, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, _ := url.Parse(text)
		urls = append(urls, u)
	}
	return urls
}

// serverName names the server for a message, without any password in its URL.
func (n Network) serverName() string {
	if n.Cluster == "" {
		return n.Address
	}
	var hosts []string
	for _, u := range n.clusterURLs() {
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ",")
}

// A permanentError is a failure that a retry cannot fix. It makes a worker exit.
type permanentError struct{ error }

func (e permanentError) Unwrap() error { return e.error }

func isPermanent(err error) bool {
	_, ok := errors.AsType[permanentError](err)
	return ok
}

// An unsuitableError says why a worker cannot serve one coordinator. The worker waits for the next.
type unsuitableError struct{ error }
