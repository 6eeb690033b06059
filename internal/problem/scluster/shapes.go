package scluster

import (
	"fmt"
	"math"
	"strings"

	"quench/pkg/scluster"
)

func joinPaths[T any](items []T, path func(T) string) string {
	var all strings.Builder
	for _, item := range items {
		all.WriteString(path(item))
	}
	return all.String()
}

func gridPath(n int) string {
	var path strings.Builder
	for i := range n + 1 {
		fmt.Fprintf(&path, "M-.5 %[1]gh%[2]dM%[1]g -.5v%[2]d", float64(i)-0.5, n)
	}
	return path.String()
}

// linksPath joins all the occupied cells that touch, with one stroke for each straight run of them.
func linksPath(grid scluster.Grid) string {
	occupied := func(x, y int) bool {
		return min(x, y) >= 0 && max(x, y) < len(grid) && grid[y][x] != 0
	}
	var path strings.Builder
	for y := range grid {
		for x := range grid[y] {
			for _, step := range [...]struct{ x, y int }{{1, 0}, {0, 1}, {1, 1}, {-1, 1}} {
				if !occupied(x, y) || occupied(x-step.x, y-step.y) {
					continue
				}
				links := 0
				for occupied(x+(links+1)*step.x, y+(links+1)*step.y) {
					links++
				}
				if links > 0 {
					fmt.Fprintf(&path, "M%d %dl%d %d", x, y, links*step.x, links*step.y)
				}
			}
		}
	}
	return path.String()
}

// markPath boxes a cell.
func markPath(p scluster.Point) string {
	return fmt.Sprintf("M%d %dm-.5 -.5h1v1h-1z", p.Col, p.Row)
}

func (d dot) homePath() string {
	if d.At == d.Home {
		return ""
	}
	return fmt.Sprintf("M%d %dm-.16 -.16h.32v.32h-.32z", d.Home.Col, d.Home.Row)
}

func (d dot) movePath() string {
	if d.At == d.Home {
		return ""
	}
	return fmt.Sprintf("M%d %dL%d %d", d.Home.Col, d.Home.Row, d.At.Col, d.At.Row)
}

// A shade is the colour of a power, and a colour for text on it.
type shade struct {
	Fill string `json:"fill"`
	Ink  string `json:"ink"`
}

// viridis is five even samples of the colour map of that name. Its lightness rises all the way,
// so the order of the powers shows with any colour blindness, and in grey.
var viridis = [...][3]float64{{68, 1, 84}, {59, 82, 139}, {33, 145, 140}, {94, 201, 98}, {253, 231, 37}}

// palette returns the shades by power.
func palette() []shade {
	shades := make([]shade, scluster.MaxPower+1)
	for power := 1; power <= scluster.MaxPower; power++ {
		share := float64(power-1) / (scluster.MaxPower - 1)
		at := share * float64(len(viridis)-1)
		i := min(int(at), len(viridis)-2)
		s := shade{Fill: "#", Ink: "#000"}
		for channel, from := range viridis[i] {
			s.Fill += fmt.Sprintf("%02x", int(math.Round(from+(at-float64(i))*(viridis[i+1][channel]-from))))
		}
		if share < 0.45 {
			s.Ink = "#fff"
		}
		shades[power] = s
	}
	return shades
}
