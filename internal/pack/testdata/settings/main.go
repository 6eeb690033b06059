// Settings reads and writes TOML through reflection.
package main

import (
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/BurntSushi/toml"
)

type shout string

func (s *shout) UnmarshalText(text []byte) error {
	*s = shout(strings.ToUpper(string(text)))
	return nil
}

type Limits struct{ Time time.Duration }

type settings struct {
	Limits
	Name  shout
	Seeds []int `toml:"seed_list"`
}

func main() {
	var s settings
	meta, err := toml.Decode("Time = '5s'\nName = 'quiet'\nseed_list = [1, 2]\nother = 1", &s)
	fmt.Printf("%+v %v %v\n", s, meta.Undecoded(), err)
	fmt.Println(toml.NewEncoder(os.Stdout).Encode(s))
	_, err = toml.Decode("Name = ", &s)
	fmt.Println(err)
}
