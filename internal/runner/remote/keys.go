package remote

import (
	"crypto/aes"
	"crypto/cipher"
	"crypto/ed25519"
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/hex"
	"strings"
)

// keys are derived from the shared secret. None reveals another, nor the secret.
type keys struct {
	cipher   cipher.AEAD        // seals messages and files
	token    string             // authenticates a client to the embedded server
	identity ed25519.PrivateKey // authenticates the embedded server to a client
	naming   []byte             // names files in the object store
}

// deriveKeys must keep its first two keys, with which a worker of any protocol learns that it has the wrong one.
func deriveKeys(secret string) (*keys, error) {
	const iterations, size = 10_000, 32 // size is that of each key, in bytes
	key, err := pbkdf2.Key(sha256.New, strings.TrimSpace(secret), []byte("quench workers"), iterations, 4*size)
	if err != nil {
		return nil, err
	}
	block, err := aes.NewCipher(key[:size])
	if err != nil {
		return nil, err
	}
	aead, err := cipher.NewGCMWithRandomNonce(block)
	return &keys{aead, hex.EncodeToString(key[size : 2*size]), ed25519.NewKeyFromSeed(key[2*size : 3*size]), key[3*size:]}, err
}

// objectName is a keyed hash, so a cluster cannot test a guess at a file, and files under two secrets never meet.
func (k *keys) objectName(data []byte) digest {
	mac := hmac.New(sha256.New, k.naming)
	mac.Write(data)
	return digest(hex.EncodeToString(mac.Sum(nil)))
}

// derivedSubject marks a certificate that was made from some secret. It serves only to word an error.
const derivedSubject = "quench coordinator"

// certificate returns the embedded server's own. A client trusts its key, so it needs no host name and no dates.
func (k *keys) certificate() (tls.Certificate, error) {
	template := &x509.Certificate{Subject: pkix.Name{CommonName: derivedSubject}}
	der, err := x509.CreateCertificate(rand.Reader, template, template, k.identity.Public(), k.identity)
	return tls.Certificate{Certificate: [][]byte{der}, PrivateKey: k.identity}, err
}

// pinnedTLS trusts a server that has the identity from the secret, or a certificate for host from the system's authorities.
func (k *keys) pinnedTLS(host string) *tls.Config {
	return &tls.Config{
		MinVersion:         tls.VersionTLS13,
		InsecureSkipVerify: true, // VerifyConnection does it, and the handshake still proves that the server has the key
		VerifyConnection: func(state tls.ConnectionState) error {
			chain := state.PeerCertificates
			if k.identity.Public().(ed25519.PublicKey).Equal(chain[0].PublicKey) {
				return nil
			}
			options := x509.VerifyOptions{DNSName: host, Intermediates: x509.NewCertPool()}
			for _, certificate := range chain[1:] {
				options.Intermediates.AddCert(certificate)
			}
			if _, err := chain[0].Verify(options); err != nil {
				return &tls.CertificateVerificationError{UnverifiedCertificates: chain, Err: err}
			}
			return nil
		},
	}
}
