// Package shim is the program that a tester starts in the solver's place.
//
// It hands its standard input and output to the quench that started the tester, which runs the real solver on them,
// and then it ends as the solver did. So the solver is limited and measured like any other, its standard error
// never mixes with the tester's, and the two talk through their own pipes, with no copying.
//
// Any program that imports this package is the shim when it is started under [Name], so every worker has one.
// On Linux the package imports nothing but syscall. That makes Go initialise it before os, and so before every large
// package, which saves about 10 ms a run.
package shim

import "syscall"

const (
	// Name is that of the link by which a program becomes the shim.
	Name = "quench-solver"
	// Socket is the name of the socket beside that link; on Windows, of a file that tells of a port.
	Socket = "socket"
	// SocketEnv begins the tester's variable that holds the socket's path. A tester may follow the
	// link before it starts the solver, so a program that has this variable and no arguments is the shim too.
	SocketEnv = "QUENCH_SOCKET="
)

// exitLost is the exit code of a shim that cannot reach quench.
const exitLost = 125

func init() {
	args, env := arguments(), syscall.Environ()
	socket := socketOf(args, env)
	if socket == "" {
		return
	}
	code, err := call(socket, request(args[1:], env))
	if err != nil {
		println("cannot ask quench to run the solver:", err.Error())
		code = exitLost
	}
	syscall.Exit(code)
}

// socketOf returns where a process finds quench, or "" if it is not a shim.
func socketOf(args, env []string) string {
	if len(args) == 0 {
		return ""
	}
	for _, name := range []string{Name, Name + ".exe"} {
		path := args[0]
		if at := len(path) - len(name); at >= 1 && path[at:] == name && (path[at-1] == '/' || path[at-1] == '\\') {
			return path[:at] + Socket
		}
	}
	for _, variable := range env {
		if n := len(SocketEnv); len(args) == 1 && len(variable) > n && variable[:n] == SocketEnv {
			return variable[n:]
		}
	}
	return ""
}

// request is a row of words, each ended by a zero byte: "a" and an argument, "e" and a variable, and last an empty one.
// The streams go before it, and the reply is the exit code as one byte.
func request(args, env []string) []byte {
	var words []byte
	for _, arg := range args {
		words = append(words, "a"+arg+"\x00"...)
	}
	for _, variable := range env {
		words = append(words, "e"+variable+"\x00"...)
	}
	return append(words, 0)
}
