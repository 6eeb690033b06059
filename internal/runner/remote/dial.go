package remote

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"errors"
	"fmt"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/nats-io/nats.go"

	"quench/internal/runner/process"
)

// dial connects to a server in another process. The connection reconnects by itself, to any server of a
// cluster, until it is closed or shortly after ctx ends.
func (n Network) dial(ctx context.Context, k *keys) (*nats.Conn, error) {
	if n.Cluster == "" {
		address, options := &url.URL{Scheme: "nats", Host: n.Address}, []nats.Option{nats.Token(k.token)}
		if !n.TLS && n.CAFile == "" {
			options = append(options, nats.Secure(k.pinnedTLS(cmp.Or(address.Hostname(), "localhost"))))
		}
		conn, _, err := n.connect(ctx, []*url.URL{address}, false, options...)
		if errors.Is(err, nats.ErrAuthorization) {
			err = n.wrongSecret()
		}
		return conn, err
	}
	// Each server is probed alone. Of several failures nats.Connect reports only the last,
	// so a server that is down would hide that the others need credentials.
	var failure error
	urls := n.clusterURLs()
	for i, u := range urls {
		offerSecret, err := n.probe(ctx, u)
		if err == nil {
			// The first server is known to be up. One server's refusal is no reason to give up on the rest.
			conn, _, err := n.connect(ctx, slices.Concat(urls[i:], urls[:i]), offerSecret, nats.DontRandomize(), nats.IgnoreAuthErrorAbort())
			return conn, err
		}
		if !isPermanent(failure) {
			failure = err
		}
	}
	return nil, failure
}

// probe finds out whether a cluster's server lets this program in, and whether the secret is needed as its token.
func (n Network) probe(ctx context.Context, u *url.URL) (offerSecret bool, err error) {
	try := func(offerSecret bool) (*dialer, error) {
		conn, d, err := n.connect(ctx, []*url.URL{u}, offerSecret, nats.NoReconnect(), nats.IgnoreDiscoveredServers())
		if err == nil {
			conn.Close()
		}
		return d, err
	}
	d, err := try(false)
	switch {
	case !errors.Is(err, nats.ErrAuthorization):
		return false, err
	case u.User != nil:
		return false, permanentError{fmt.Errorf("%s refused the credentials in the --nats URL; check the user and password, or the token", u.Host)}
	}
	const advice = "put the cluster's credentials in the URL, as in nats://USER:PASSWORD@HOST:4222 or nats://TOKEN@HOST:4222"
	if !d.private() || slices.ContainsFunc(n.clusterURLs(), func(u *url.URL) bool { return u.User != nil }) {
		return false, permanentError{fmt.Errorf("%s wants credentials; %s", u.Host, advice)}
	}
	if _, err = try(true); errors.Is(err, nats.ErrAuthorization) {
		err = permanentError{fmt.Errorf("%s wants credentials, and does not take the secret for a token; %s", u.Host, advice)}
	}
	return true, err
}

// connect connects to the first of the servers that accepts the connection.
func (n Network) connect(ctx context.Context, servers []*url.URL, offerSecret bool, options ...nats.Option) (*nats.Conn, *dialer, error) {
	d := newDialer(ctx, servers)
	options = append([]nats.Option{
		nats.Name("quench"), nats.Timeout(leaseTimeout), nats.SetCustomDialer(d), nats.SkipHostLookup(),
		nats.MaxReconnects(-1), nats.ReconnectWait(retryInterval), nats.ReconnectJitter(retryInterval, retryInterval),
		nats.ReconnectBufSize(-1),           // senders try again by themselves, so a backlog would only be sent twice
		nats.PingInterval(leaseTimeout / 3), // the third ping without an answer drops the connection
		nats.ErrorHandler(func(*nats.Conn, *nats.Subscription, error) {}),
		nats.ClosedHandler(func(*nats.Conn) { d.release() }),
	}, options...)
	if offerSecret {
		options = append(options, nats.TokenHandler(func() string { return d.secretIfPrivate(strings.TrimSpace(n.Secret)) }))
	}
	if n.CAFile != "" {
		options = append(options, nats.RootCAs(n.CAFile))
	} else if n.TLS || slices.ContainsFunc(servers, n.exposesSecret) {
		options = append(options, nats.Secure())
	}
	var texts []string
	for _, u := range servers {
		texts = append(texts, u.String())
	}
	conn, err := nats.Connect(strings.Join(texts, ","), options...)
	if err != nil {
		d.release()
		return nil, d, n.explain(servers[0].Host, d.cause(err))
	}
	return conn, d, nil
}

// exposesSecret reports whether a URL's credentials are the secret, and its host is not this machine.
func (n Network) exposesSecret(u *url.URL) bool {
	secret := strings.TrimSpace(n.Secret)
	password, _ := u.User.Password()
	return (password == secret || u.User.Username() == secret) && u.Hostname() != "localhost" && !net.ParseIP(u.Hostname()).IsLoopback()
}

func (n Network) wrongSecret() error {
	return permanentError{fmt.Errorf("%s refused the secret; set %s to the same text as the coordinator's", n.serverName(), process.TokenEnv)}
}

// explain turns a failure to connect into a message that says what to do.
func (n Network) explain(host string, err error) error {
	untrusted, _ := errors.AsType[*tls.CertificateVerificationError](err)
	_, misnamed := errors.AsType[x509.HostnameError](err)
	invalid, _ := errors.AsType[x509.CertificateInvalidError](err)
	derived := untrusted != nil && n.Cluster == "" && untrusted.UnverifiedCertificates[0].Subject.CommonName == derivedSubject
	switch {
	case derived && (n.TLS || n.CAFile != ""):
		return permanentError{fmt.Errorf("%s has no certificate but the one from its secret; leave out --tls and --tls-ca, or start the coordinator with --tls-cert", host)}
	case derived:
		return n.wrongSecret()
	case misnamed:
		return permanentError{fmt.Errorf("%s: %w; call it by a name that its certificate has", host, untrusted)}
	case invalid.Reason == x509.Expired:
		return permanentError{fmt.Errorf("%s: %w; renew its certificate, or set this machine's clock", host, untrusted)}
	case untrusted != nil:
		return permanentError{fmt.Errorf("%s: %w; name the authority that signed its certificate with --tls-ca", host, untrusted)}
	case errors.Is(err, nats.ErrSecureConnWanted) && n.Cluster == "":
		return permanentError{fmt.Errorf("%s does not offer TLS; install the same quench on the coordinator, or give --nats if it is a cluster", host)}
	case errors.Is(err, nats.ErrSecureConnWanted) && slices.ContainsFunc(n.clusterURLs(), n.exposesSecret):
		return permanentError{fmt.Errorf("%s does not offer TLS, and its URL holds the secret; turn TLS on, or give the cluster other credentials", host)}
	case errors.Is(err, nats.ErrSecureConnWanted):
		return permanentError{fmt.Errorf("%s does not offer TLS; turn it on in the cluster's settings", host)}
	case errors.Is(err, nats.ErrMixingWebsocketSchemes):
		return permanentError{errors.New("--nats mixes websocket URLs with others; give only one kind")}
	}
	return fmt.Errorf("cannot reach %s: %w", host, err)
}
