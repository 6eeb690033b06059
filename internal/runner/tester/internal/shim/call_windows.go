package shim

import (
	"encoding/binary"
	"io"
	"net"
	"os"
)

// SecretSize is the length of the secret with which the file [Socket] begins. The rest is quench's address.
const SecretSize = 16

// A Greeting is what a shim sends first. Sockets carry no handles here, so it holds the numbers by which quench can copy them.
type Greeting struct {
	Secret        [SecretSize]byte
	Process       uint32
	Stdin, Stdout uint64
}

// call sends the streams and the request, and waits for the solver's exit code.
func call(socket string, request []byte) (int, error) {
	file, err := os.ReadFile(socket)
	if err != nil {
		return 0, err
	}
	greeting := Greeting{Process: uint32(os.Getpid()), Stdin: uint64(os.Stdin.Fd()), Stdout: uint64(os.Stdout.Fd())}
	address := file[copy(greeting.Secret[:], file):]
	conn, err := net.Dial("tcp", string(address))
	if err != nil {
		return 0, err
	}
	if err := binary.Write(conn, binary.LittleEndian, greeting); err != nil {
		return 0, err
	}
	if _, err := conn.Write(request); err != nil {
		return 0, err
	}
	reply := make([]byte, 1)
	_, err = io.ReadFull(conn, reply)
	return int(reply[0]), err
}
