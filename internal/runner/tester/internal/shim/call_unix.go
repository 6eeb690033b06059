//go:build unix

package shim

import "syscall"

// call sends the streams and the request, and waits for the solver's exit code.
func call(socket string, request []byte) (int, error) {
	fd, err := syscall.Socket(syscall.AF_UNIX, syscall.SOCK_STREAM, 0)
	if err != nil {
		return 0, err
	}
	if err := syscall.Connect(fd, &syscall.SockaddrUnix{Name: socket}); err != nil {
		return 0, err
	}
	if err := syscall.Sendmsg(fd, []byte{0}, syscall.UnixRights(syscall.Stdin, syscall.Stdout), nil, 0); err != nil {
		return 0, err
	}
	for len(request) > 0 {
		n, err := syscall.Write(fd, request)
		if err != nil && err != syscall.EINTR {
			return 0, err
		}
		request = request[max(n, 0):]
	}
	for reply := make([]byte, 1); ; {
		switch n, err := syscall.Read(fd, reply); {
		case n == 1:
			return int(reply[0]), nil
		case err == nil:
			return 0, syscall.ECONNRESET
		case err != syscall.EINTR:
			return 0, err
		}
	}
}
