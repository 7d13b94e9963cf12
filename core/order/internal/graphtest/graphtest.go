// Package graphtest holds the graphs that tests of orderings share, and the
// textbook's elimination as their oracle.
package graphtest

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"

	"bucketlab/core"
)

// Naive is a graph as a set of neighbours for each vertex that remains.
type Naive map[int]map[int]bool

// NewNaive copies adjacency lists.
func NewNaive(g [][]int) Naive {
	n := Naive{}
	for x := range g {
		n[x] = map[int]bool{}
	}
	for x := range g {
		for _, y := range g[x] {
			n.join(x, y)
		}
	}
	return n
}

func (n Naive) join(x, y int) {
	if x != y {
		n[x][y], n[y][x] = true, true
	}
}

// Eliminate joins the neighbours of x, removes x and returns them in ascending order.
func (n Naive) Eliminate(x int) []int {
	neighbours := slices.Sorted(maps.Keys(n[x]))
	for _, a := range neighbours {
		delete(n[a], x)
		for _, b := range neighbours {
			n.join(a, b)
		}
	}
	delete(n, x)
	return neighbours
}

// build returns the sorted adjacency lists of the edges that draw reports.
func build(n int, draw func(join func(x, y int))) [][]int {
	g := make([][]int, n)
	draw(func(x, y int) {
		if x != y {
			g[x], g[y] = append(g[x], y), append(g[y], x)
		}
	})
	for x := range g {
		slices.Sort(g[x])
		g[x] = slices.Compact(g[x])
	}
	return g
}

// Random returns a graph of at most so many edges.
func Random(rng *rand.Rand, n, edges int) [][]int {
	return build(n, func(join func(x, y int)) {
		for i := 0; n > 0 && i < edges; i++ {
			join(rng.IntN(n), rng.IntN(n))
		}
	})
}

// ScaleFree joins each vertex to at most m earlier ones, chosen by their degree.
func ScaleFree(rng *rand.Rand, n, m int) [][]int {
	return build(n, func(join func(x, y int)) {
		ends := []int{0}
		for x := 1; x < n; x++ {
			earlier := len(ends)
			for range m {
				y := ends[rng.IntN(earlier)]
				join(x, y)
				ends = append(ends, x, y)
			}
		}
	})
}

// Grid returns a square grid, whose treewidth is its side.
func Grid(side int) [][]int {
	return build(side*side, func(join func(x, y int)) {
		for x := range side * side {
			if x%side > 0 {
				join(x, x-1)
			}
			if x >= side {
				join(x, x-side)
			}
		}
	})
}

// Star joins vertex 0 to all others.
func Star(n int) [][]int {
	return build(n, func(join func(x, y int)) {
		for x := range n {
			join(0, x)
		}
	})
}

// Clique joins every pair.
func Clique(n int) [][]int {
	return build(n, func(join func(x, y int)) {
		for x := range n {
			for y := range x {
				join(x, y)
			}
		}
	})
}

// Problem returns a problem with a function for each edge. Its variables take
// the given domain sizes in turn.
func Problem(g [][]int, sizes ...int) *core.Problem {
	p := &core.Problem{Name: "graph", Top: 1}
	free := core.Formula(func([]int) core.Cost { return 0 })
	for x := range g {
		p.Variables = append(p.Variables, core.Variable{Name: fmt.Sprint("x", x), Size: sizes[x%len(sizes)]})
		for _, y := range g[x] {
			if y < x {
				p.Functions = append(p.Functions, core.Function{Scope: []int{y, x}, Costs: free})
			}
		}
	}
	return p
}
