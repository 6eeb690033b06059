package shim

import (
	"encoding/binary"
	"io"
	"net"
	"os"
)

// call sends the streams and the request, and waits for the solver's exit code.
// Sockets carry no handles here, so it sends the numbers by which quench can copy them.
func call(socket string, request []byte) (int, error) {
	conn, err := net.Dial("unix", socket)
	if err != nil {
		return 0, err
	}
	streams := [3]uint64{uint64(os.Getpid()), uint64(os.Stdin.Fd()), uint64(os.Stdout.Fd())}
	if err := binary.Write(conn, binary.LittleEndian, streams); err != nil {
		return 0, err
	}
	if _, err := conn.Write(request); err != nil {
		return 0, err
	}
	reply := make([]byte, 1)
	_, err = io.ReadFull(conn, reply)
	return int(reply[0]), err
}
