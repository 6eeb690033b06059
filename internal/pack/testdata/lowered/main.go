// Lowered runs the loop that its argument names, and prints a checksum. Each is written as contestants write today.
package main

import (
	"cmp"
	"fmt"
	"iter"
	"os"
	"slices"
)

func main() {
	loops := map[string]func() int{"segment-tree": segmentTree, "heap": heap, "sort": sort, "iterator": iterator}
	fmt.Println(loops[os.Args[1]]())
}

type random uint64

func (r *random) below(n int) int {
	*r = *r*6364136223846793005 + 1442695040888963407
	return int(uint64(*r>>32) * uint64(n) >> 32)
}

type Monoid[T any] interface {
	Unit() T
	Join(a, b T) T
}

type Max struct{}

func (Max) Unit() int         { return 0 }
func (Max) Join(a, b int) int { return max(a, b) }

type Tree[T any, M Monoid[T]] struct {
	monoid M
	nodes  []T
}

func (t *Tree[T, M]) Set(i int, x T) {
	i += len(t.nodes) / 2
	for t.nodes[i] = x; i > 1; i /= 2 {
		t.nodes[i/2] = t.monoid.Join(t.nodes[i&^1], t.nodes[i|1])
	}
}

func (t *Tree[T, M]) Fold(from, to int) T {
	left, right := t.monoid.Unit(), t.monoid.Unit()
	for from, to = from+len(t.nodes)/2, to+len(t.nodes)/2; from < to; from, to = (from+1)/2, to/2 {
		if from&1 == 1 {
			left = t.monoid.Join(left, t.nodes[from])
		}
		if to&1 == 1 {
			right = t.monoid.Join(t.nodes[to-1], right)
		}
	}
	return t.monoid.Join(left, right)
}

func segmentTree() (sum int) {
	const n = 1 << 14
	var r random
	tree := Tree[int, Max]{nodes: make([]int, 2*n)}
	for range 500_000 {
		tree.Set(r.below(n), r.below(1e9))
		a, b := r.below(n), r.below(n)
		sum += tree.Fold(min(a, b), max(a, b))
	}
	return sum
}

type Heap[T cmp.Ordered] []T

func (h *Heap[T]) Push(x T) {
	*h = append(*h, x)
	for s, i := *h, len(*h)-1; i > 0 && s[i] < s[(i-1)/2]; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
}

func (h *Heap[T]) Pop() T {
	s, last := *h, len(*h)-1
	s[0], s[last] = s[last], s[0]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && s[child+1] < s[child] {
			child++
		}
		if s[i] <= s[child] {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s[:last]
	return s[last]
}

func heap() (sum int) {
	var r random
	var h Heap[int]
	for i := range 1_000_000 {
		if h.Push(i + r.below(1e6)); len(h) > 10_000 {
			sum += h.Pop()
		}
	}
	return sum
}

func sort() (sum int) {
	type edge struct{ cost, to int }
	var r random
	numbers, edges := make([]int, 10_000), make([]edge, 10_000)
	for range 60 {
		for i := range numbers {
			numbers[i], edges[i] = r.below(1e9), edge{r.below(1e9), i}
		}
		slices.Sort(numbers)
		slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(a.cost, b.cost) })
		sum += numbers[100] + edges[100].to
	}
	return sum
}

// around yields the cells beside one of a square grid.
func around(cell, side int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for _, step := range [...]int{-side, -1, 1, side} {
			if next := cell + step; next >= 0 && next < side*side && !yield(next) {
				return
			}
		}
	}
}

func iterator() (sum int) {
	const side = 100
	var r random
	heights := make([]int, side*side)
	for i := range heights {
		heights[i] = r.below(1000)
	}
	for range 1000 {
	cells:
		for cell, height := range slices.All(heights) {
			for next := range around(cell, side) {
				if heights[next] == 0 {
					continue cells
				}
				sum += height ^ heights[next]
			}
		}
	}
	return sum
}
