package shim

import "syscall"

// arguments returns os.Args, without importing os.
func arguments() []string {
	fd, err := syscall.Open("/proc/self/cmdline", syscall.O_RDONLY|syscall.O_CLOEXEC, 0)
	if err != nil {
		return nil
	}
	defer syscall.Close(fd)
	var args []string
	var arg []byte
	var buffer [1024]byte
	for {
		n, _ := syscall.Read(fd, buffer[:])
		if n <= 0 {
			return args
		}
		for _, b := range buffer[:n] {
			if b == 0 {
				args, arg = append(args, string(arg)), arg[:0]
			} else {
				arg = append(arg, b)
			}
		}
	}
}
