// Package remote runs a solver on other machines, through NATS JetStream.
//
// A coordinator puts the solver's builds in an object store under their hashes, and each worker's
// runs in a work queue. It generates and scores by itself, so a worker needs nothing but this program.
//
// A worker serves in shifts. It calls for a coordinator, gets a shift, and renews it every second.
// When either side stops hearing the other, the shift is over for both: the coordinator counts its
// runs as lost and will take no result for them, and the worker stops them and calls again. So each
// run has one outcome, whoever dies, freezes or restarts.
//
// Every message is encrypted and authenticated with a key made from the shared secret. Programs
// travel in the clear unless there is TLS, but a worker runs one only if a message gave its hash.
package remote

import (
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"os"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats.go"

	"quench/pkg/run"
)

const (
	heartbeat = time.Second
	patience  = 6 * time.Second // the silence that ends a shift
	retryTime = 250 * time.Millisecond
	// transferTime bounds the sending of one program, input or answer.
	transferTime = 5 * time.Minute
)

// DefaultQueue is the Queue of those who choose none.
const DefaultQueue = "default"

// A Network says how a coordinator and its workers reach each other. It has an Address or a Cluster.
type Network struct {
	Address string // HOST:PORT of the server that the coordinator embeds
	Cluster string // the URL of an existing NATS cluster, or several with commas between
	Queue   string // keeps apart those who share a cluster
	Secret  string

	CertFile, KeyFile string // make the embedded server demand TLS
	CAFile            string // makes a client demand TLS, and trust this authority
	TLS               bool   // makes a client demand TLS, and trust the system's authorities
}

// A Logger is told when workers come and go. It may be called concurrently.
type Logger func(format string, args ...any)

var queueName = regexp.MustCompile(`^[\w-]{1,40}$`)

// Check reports what is wrong with the settings, without touching the network.
func (n Network) Check() error {
	switch {
	case strings.TrimSpace(n.Secret) == "":
		return fmt.Errorf("workers run the code that they are sent, so a secret is required; "+
			"set %s to the same long, random text for the coordinator and its workers", run.TokenEnv)
	case !queueName.MatchString(n.Queue):
		return fmt.Errorf("the queue %q is not a short name of letters, digits, - and _", n.Queue)
	case (n.CertFile == "") != (n.KeyFile == ""):
		return errors.New("TLS needs both --tls-cert and --tls-key")
	case n.Cluster != "":
		for _, u := range n.clusterURLs() {
			if u == nil || u.Hostname() == "" {
				return errors.New("--nats is not a URL such as nats://HOST:4222")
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

// place names the server for a message, without any password in its URL.
func (n Network) place() string {
	if n.Cluster == "" {
		return n.Address
	}
	var hosts []string
	for _, u := range n.clusterURLs() {
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ",")
}

// A refusal is a failure to connect that trying again will not mend.
type refusal struct{ error }

// dial connects to a server in another process.
func (n Network) dial(k *keys, options ...nats.Option) (*nats.Conn, error) {
	options = append(options, nats.Name("quench"), nats.Timeout(patience), nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}))
	if n.TLS || n.CAFile != "" {
		config, err := n.clientTLS()
		if err != nil {
			return nil, refusal{err}
		}
		options = append(options, nats.Secure(config))
	}
	var conn *nats.Conn
	var err error
	if n.Cluster == "" {
		conn, err = nats.Connect("nats://"+n.Address, append(options, nats.Token(k.pass))...)
	} else if conn, err = nats.Connect(n.Cluster, options...); unauthorised(err) && n.clusterURLs()[0].User == nil {
		// Only a cluster that asks for a token, and is given none in its URL, gets to see the secret.
		conn, err = nats.Connect(n.Cluster, append(options, nats.Token(strings.TrimSpace(n.Secret)))...)
	}
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case unauthorised(err):
		return nil, refusal{fmt.Errorf("%s refused the secret; set %s to the same text as the coordinator's", n.place(), run.TokenEnv)}
	case untrusted:
		return nil, refusal{fmt.Errorf("%s: %w; name the authority that signed its certificate with --tls-ca", n.place(), err)}
	case errors.Is(err, nats.ErrSecureConnWanted):
		return nil, refusal{fmt.Errorf("%s does not offer TLS; start the coordinator with --tls-cert and --tls-key", n.place())}
	case err != nil:
		return nil, fmt.Errorf("cannot reach %s: %w", n.place(), err)
	}
	return conn, nil
}

func unauthorised(err error) bool {
	return errors.Is(err, nats.ErrAuthorization)
}

func (n Network) clientTLS() (*tls.Config, error) {
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if n.CAFile == "" {
		return config, nil
	}
	pem, err := os.ReadFile(n.CAFile)
	if err != nil {
		return nil, fmt.Errorf("--tls-ca: %w", err)
	}
	if config.RootCAs = x509.NewCertPool(); !config.RootCAs.AppendCertsFromPEM(pem) {
		return nil, fmt.Errorf("--tls-ca: %s holds no certificate in PEM form", n.CAFile)
	}
	return config, nil
}
