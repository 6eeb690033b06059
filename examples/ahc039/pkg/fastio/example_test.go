package fastio_test

import (
	"fmt"
	"os"
	"strings"

	"contest/pkg/fastio"
)

func Example() {
	stream := fastio.New(strings.NewReader("3\n10 20 30\n"), os.Stdout) // in a solver, fastio.Std()
	defer stream.Flush()

	xs := stream.Ints(stream.Int())
	stream.WriteLine(xs[2], xs[1], xs[0])
	// Output: 30 20 10
}

// A question is sent when its reply is read, so a dialogue needs no Flush until its end.
func Example_interactive() {
	stream := fastio.New(strings.NewReader("higher\nlower\nright\n"), os.Stdout)
	defer stream.Flush()

	for low, high := 0, 100; ; {
		guess := (low + high) / 2
		fmt.Fprintln(stream, "?", guess)
		switch stream.Word() {
		case "higher":
			low = guess + 1
		case "lower":
			high = guess - 1
		default:
			return
		}
	}
	// Output:
	// ? 50
	// ? 75
	// ? 62
}
