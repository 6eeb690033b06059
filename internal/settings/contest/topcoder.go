package contest

import "slices"

// TopcoderTakesNoGo is what to tell someone who would upload a Go file there.
const TopcoderTakesNoGo = "Topcoder does not take Go, only C++, Java, Kotlin, Python, C# and Rust"

// IsTopcoder reports whether a tester's command has the form of Topcoder's: it takes the solver after -exec.
func IsTopcoder(tester []string) bool {
	at := slices.Index(tester, "{solver}")
	return at > 0 && tester[at-1] == "-exec"
}
