package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// expectations describes what a flag takes, by the name of its type.
var expectations = map[string]string{
	"bool":     "true or false",
	"duration": "a time with its unit, such as 90s or 1h30m",
	"int":      "a whole number",
	"int64":    "a whole number",
}

// explainFlag says what a flag takes, where pflag would quote the parser that refused its value.
func explainFlag(_ *cobra.Command, err error) error {
	invalid, ok := errors.AsType[*pflag.InvalidValueError](err)
	if !ok {
		return err
	}
	flag := invalid.GetFlag()
	if errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("--%s %s is out of range; give a number with fewer digits", flag.Name, invalid.GetValue())
	}
	if expected, ok := expectations[flag.Value.Type()]; ok {
		return fmt.Errorf("--%s takes %s, not %q", flag.Name, expected, invalid.GetValue())
	}
	return fmt.Errorf("--%s: %w", flag.Name, invalid.Unwrap())
}
