package machine

import (
	"crypto/rand"
	"fmt"
	"io"
	"net"
	"os"
	"path/filepath"
	"regexp"

	"github.com/denisbrodbeck/machineid"

	"quench/internal/results/result"
)

var processorModel = regexp.MustCompile(`(?m)^(model name|CPU part)\s*:.*`)

// ID stands for this machine: its system's identifier and, on Linux, its model of processor.
// It outlasts a restart, and a change of host name. Clones of one system share it.
func ID() result.Digest {
	system, _ := machineid.ID() // many containers have none
	processors, _ := os.ReadFile("/proc/cpuinfo")
	return result.DigestOf([]byte(system), processorModel.Find(processors))
}

// WorkerID is an ID that also tells clones apart, as workers often are. It adds the first hardware address,
// and a random token that is kept in the temporary folder.
func WorkerID() (result.Digest, error) {
	var address net.HardwareAddr
	interfaces, _ := net.Interfaces()
	for _, i := range interfaces {
		if address = i.HardwareAddr; len(address) > 0 {
			break
		}
	}
	token, err := keptToken(filepath.Join(os.TempDir(), fmt.Sprintf("quench-worker-%d.id", os.Getuid())))
	return result.DigestOf([]byte(ID()), address, token), err
}

// keptToken returns the token in a file, which it makes if need be. Of processes that make it at once,
// each appends its own, and all read the first.
func keptToken(path string) ([]byte, error) {
	f, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o600)
	if err != nil {
		return nil, err
	}
	defer f.Close()
	fresh := rand.Text()
	token := make([]byte, len(fresh))
	if _, err = f.ReadAt(token, 0); err == io.EOF {
		if _, err = f.WriteString(fresh); err == nil {
			_, err = f.ReadAt(token, 0)
		}
	}
	return token, err
}
