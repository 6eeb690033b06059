package figure

import (
	"math"
	"testing"
)

func TestFigures(t *testing.T) {
	for _, test := range []struct{ got, want string }{
		{Fixed(999.994, 2), "999.99"},
		{Fixed(999.996, 2), "1,000.00"},
		{Fixed(-1234567.8, 0), "-1,234,568"},
		{Fixed(-123, 1), "-123.0"},
		{Fixed(-0.001, 2), "0.00"},
		{Fixed(math.NaN(), 2), "NaN"},
		{Memory(4096), "-"},
		{Memory(2_340_000), "2.3 MB"},
		{Memory(1_024_000_000), "1,024.0 MB"},
		{Count(1, "run"), "1 run"},
		{Count(20000, "run"), "20,000 runs"},
	} {
		if test.got != test.want {
			t.Errorf("got %q, want %q", test.got, test.want)
		}
	}
}
