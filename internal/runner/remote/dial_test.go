//go:build unix

package remote

import (
	"crypto/ed25519"
	"crypto/x509"
	"encoding/pem"
	"fmt"
	"math/big"
	"net"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"quench/internal/runner/process"
)

// certificate writes a self-signed certificate for loopback, and returns its file and a server's settings for it.
func certificate(t *testing.T) (file, settings string) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{{127, 0, 0, 1}}}
	both := append(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: must(x509.CreateCertificate(nil, template, template, public, private))}),
		pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: must(x509.MarshalPKCS8PrivateKey(private))})...)
	file = filepath.Join(t.TempDir(), "cert.pem")
	if err := os.WriteFile(file, both, 0o600); err != nil {
		t.Fatal(err)
	}
	return file, fmt.Sprintf("tls { cert_file: %q, key_file: %[1]q, timeout: 60 }\n", file)
}

func TestCredentials(t *testing.T) {
	t.Parallel()
	ca, withTLS := certificate(t)
	token := fmt.Sprintf("authorization { token: %q }\n", secret)
	const password = "authorization { user: ann, password: right }\n"
	const socket = "websocket { listen: \"127.0.0.1:-1\", %s }\n"
	keys := must(deriveKeys(secret))
	for _, c := range []struct {
		name, settings, url string // PORT stands for the server's
		far, trusted        bool
		wantErr             string
		overheard           bool
	}{
		{name: "open", url: "127.0.0.1:PORT"},
		{name: "loopback", settings: token, url: "127.0.0.1:PORT", overheard: true},
		{name: "a name for loopback", settings: token, url: "localhost:PORT", overheard: true},
		{name: "another server is down", settings: token, url: "DOWN,127.0.0.1:PORT,DOWN", overheard: true},
		{name: "distant", settings: token, url: "127.0.0.1:PORT", far: true, wantErr: "credentials in the URL"},
		{name: "distant under the name localhost", settings: token, url: "localhost:PORT", far: true, wantErr: "credentials in the URL"},
		{name: "distant TLS", settings: token + withTLS, url: "127.0.0.1:PORT", far: true, trusted: true},
		{name: "untrusted TLS", settings: token + withTLS, url: "127.0.0.1:PORT", far: true, wantErr: "--tls-ca"},
		{name: "TLS under another name", settings: token + withTLS, url: "localhost:PORT", trusted: true, wantErr: "a name that its certificate has"},
		{name: "TLS on offer but not used", settings: token + withTLS + "allow_non_tls: true", url: "127.0.0.1:PORT", far: true, wantErr: "credentials in the URL"},
		{name: "no TLS on offer", settings: token, url: "tls://127.0.0.1:PORT", far: true, wantErr: "cluster's settings"},
		{name: "websocket", settings: token + fmt.Sprintf(socket, "no_tls: true"), url: "ws://127.0.0.1:PORT", far: true, wantErr: "credentials in the URL"},
		{name: "websocket with TLS", settings: token + fmt.Sprintf(socket, withTLS), url: "wss://127.0.0.1:PORT", far: true, trusted: true},
		{name: "password", settings: password, url: "ann:right@127.0.0.1:PORT", far: true},
		{name: "wrong password", settings: password, url: "ann:wrong@127.0.0.1:PORT,DOWN", wantErr: "refused the credentials in the --nats URL"},
		{name: "no password", settings: password, url: "127.0.0.1:PORT", wantErr: "credentials in the URL", overheard: true},
	} {
		t.Run(c.name, func(t *testing.T) {
			s := startServer(t, c.settings+"\njetstream: false")
			target := s.Addr().String()
			if strings.HasPrefix(c.url, "ws") {
				target = must(url.Parse(s.WebsocketURL())).Host
			}
			link, down := startProxy(t, target, 0), startProxy(t, "127.0.0.1:0", 0)
			if c.far {
				link = startDistant(t, target)
			}
			_, port, _ := net.SplitHostPort(link.address())
			n := onCluster(strings.NewReplacer("PORT", port, "DOWN", down.address()).Replace(c.url))
			if c.trusted {
				n.CAFile = ca
			}
			conn, err := n.dial(t.Context(), keys)
			if err == nil {
				conn.Close()
			}
			if (err != nil) != (c.wantErr != "") || err != nil && (!isPermanent(err) || !strings.Contains(err.Error(), c.wantErr)) {
				t.Errorf("got %v, want %q", err, c.wantErr)
			}
			if regexp.MustCompile(process.TokenEnv + "|wrong|right").MatchString(fmt.Sprint(err)) {
				t.Errorf("the message blames the secret, or shows the password: %v", err)
			}
			if link.overheard(secret) != c.overheard {
				t.Errorf("the secret was overheard: %v", !c.overheard)
			}
		})
	}
}

// A server on loopback names a distant one, to which the connection turns when the first is lost.
func TestSecretDoesNotFollowAReconnection(t *testing.T) {
	t.Parallel()
	far := startDistant(t, "127.0.0.1:0")
	const node = `authorization { token: %q }, jetstream: false, client_advertise: %q, cluster { name: c, listen: "127.0.0.1:-1", routes: [%s] }`
	s := startServer(t, fmt.Sprintf(node, secret, far.address(), ""))
	other := startServer(t, fmt.Sprintf(node, secret, far.address(), `"nats://`+s.ClusterAddr().String()+`"`))
	far.target.Store(other.Addr().String())
	near := startProxy(t, s.Addr().String(), 0)
	conn := must(onCluster(near.address()).dial(t.Context(), must(deriveKeys(secret))))
	defer conn.Close()
	await(t, "the other server to be named", func() bool { return len(conn.DiscoveredServers()) > 0 })
	near.target.Store("127.0.0.1:0")
	near.cut()
	await(t, "a try at the distant server", func() bool { return far.overheard("CONNECT") })
	near.target.Store(s.Addr().String())
	await(t, "the return to loopback", conn.IsConnected)
	if far.overheard(secret) {
		t.Error("the distant server was sent the secret")
	}
}

// Whoever can alter a connection in clear can name a server of their own, with a sound certificate.
func TestSecretGoesToNoServerThatWasNamedInClear(t *testing.T) {
	t.Parallel()
	d := newDialer(t.Context(), nil)
	defer d.release()
	far := startDistant(t, "127.0.0.1:0")
	for i, c := range []struct {
		tls, named bool
		want       string
	}{{true, false, secret}, {false, true, ""}, {true, false, ""}, {true, true, secret}} {
		s := must(d.Dial("tcp", far.address())).(*socket)
		if s.named = c.named; c.tls {
			s.Write([]byte{tlsHandshake})
		}
		if got := d.secretIfPrivate(secret); got != c.want {
			t.Errorf("connection %d was told %q, want %q", i, got, c.want)
		}
		s.Close()
	}
}
