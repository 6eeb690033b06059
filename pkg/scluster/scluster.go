// Package scluster is CodeChef's problem SCLUSTER: its files, validity, cost and generator.
//
// K individuals stand on distinct cells of an N×N grid. An answer moves them so that they form
// one cluster, in which diagonal cells touch. It pays for every step, the more the weaker the
// walker is, and for differences in power between individuals that touch.
package scluster

import "fmt"

// The limits of the problem statement.
const (
	MaxCases = 60
	MinN     = 2
	MaxN     = 60
	MinK     = 2
	MaxK     = 2000
	MaxPower = 25
)

// A step costs MoveWeight/power, and a mean difference in power of one costs ContactWeight.
const (
	MoveWeight    = 1000
	ContactWeight = 10
)

// Power is an individual's strength, from 1 to MaxPower.
type Power int

// A Point is a cell of the grid, counted from zero.
type Point struct{ Row, Col int }

// String counts from one, as people do.
func (p Point) String() string { return fmt.Sprintf("row %d, column %d", p.Row+1, p.Col+1) }

// Steps returns the Manhattan distance from p to q.
func (p Point) Steps(q Point) int { return abs(p.Row-q.Row) + abs(p.Col-q.Col) }

// An Individual is one of those to be gathered. Files number them from one.
type Individual struct {
	Home  Point
	Power Power
}

// A Case is one N×N grid with the individuals on it.
type Case struct {
	N      int
	People []Individual
}

// K returns the number of individuals.
func (c Case) K() int { return len(c.People) }

// Density returns the share of the cells that are occupied.
func (c Case) Density() float64 { return float64(c.K()) / float64(c.N*c.N) }

// Homes returns where the individuals start, which is seldom a valid answer.
func (c Case) Homes() Answer {
	homes := make(Answer, c.K())
	for i, who := range c.People {
		homes[i] = who.Home
	}
	return homes
}

// An Answer gives the final cell of each of a case's People.
type Answer []Point

// A Grid is a case's cells as a file writes them: 0 if empty, else an individual's number.
type Grid [][]int

// Grid lays out an answer whose cells are distinct and within the grid.
func (c Case) Grid(a Answer) Grid {
	g := newGrid(c.N)
	for i, p := range a {
		g[p.Row][p.Col] = i + 1
	}
	return g
}

func newGrid(n int) Grid {
	g := make(Grid, n)
	for row := range g {
		g[row] = make([]int, n)
	}
	return g
}

// Touching returns the indexes in People of the individuals on the cells around p.
func (g Grid) Touching(p Point) []int {
	var around []int
	for row := max(p.Row-1, 0); row <= min(p.Row+1, len(g)-1); row++ {
		for col := max(p.Col-1, 0); col <= min(p.Col+1, len(g)-1); col++ {
			if g[row][col] != 0 && (row != p.Row || col != p.Col) {
				around = append(around, g[row][col]-1)
			}
		}
	}
	return around
}

func abs(x int) int { return max(x, -x) }
