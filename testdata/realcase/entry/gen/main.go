// Gen prints its seed, from which the solver makes the test. That is quicker than passing it through a file.
package main

import "os"

func main() { os.Stdout.WriteString(os.Args[1] + "\n") }
