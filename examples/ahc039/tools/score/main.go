// Score prints an answer's score and draws it in vis.svg, or says why the answer is invalid and exits with 1.
package main

import (
	"bytes"
	"fmt"
	"log"
	"os"

	"contest/pkg/fastio"
	"contest/pkg/fishing"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) != 3 {
		log.Fatal("usage: score IN OUT")
	}
	sea := fishing.ReadSea(fastio.New(bytes.NewReader(read(os.Args[1])), os.Stdout))
	net, err := fishing.ParseNet(string(read(os.Args[2])))
	if err != nil {
		log.Fatal(err)
	}
	if err := os.WriteFile("vis.svg", draw(sea, net), 0o666); err != nil {
		log.Fatal(err)
	}
	if err := net.Validate(); err != nil {
		log.Fatal(err)
	}
	fmt.Println("Score =", net.Score(sea))
}

func read(path string) []byte {
	data, err := os.ReadFile(path)
	if err != nil {
		log.Fatal(err)
	}
	return data
}

// draw returns an SVG picture of the mackerel in blue, the sardines in red, and the net.
func draw(sea fishing.Sea, net fishing.Net) []byte {
	path := func(step string, points []fishing.Point) (d []byte) {
		for _, p := range points {
			d = fmt.Appendf(d, step, p[0]/100, p[1]/100)
		}
		return d
	}
	const dot = "M%d %dh0"
	return fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000" width="800" height="800">
<rect width="1000" height="1000" fill="#fff"/>
<polygon points="%s" fill="#d8ecff" stroke="#123"/>
<g stroke-width="3" stroke-linecap="round"><path d="%s" stroke="#17c"/><path d="%s" stroke="#e53"/></g>
</svg>
`, path("%d,%d ", net), path(dot, sea.Mackerel), path(dot, sea.Sardines))
}
