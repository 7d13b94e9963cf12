package order

import (
	"slices"

	"bucketlab/core"
)

// A Graph lists the neighbours of each variable, in ascending order.
type Graph [][]int

// ConstraintGraph joins the variables that share a function. Observed variables
// have no neighbours.
func ConstraintGraph(p *core.Problem) Graph {
	g := make(Graph, len(p.Variables))
	for f := range p.Functions {
		scope := p.FreeScope(f)
		for i, x := range scope {
			g[x] = append(append(g[x], scope[:i]...), scope[i+1:]...)
		}
	}
	for x := range g {
		slices.Sort(g[x])
		g[x] = slices.Compact(g[x])
	}
	return g
}

// Adjacent reports whether x and y are neighbours. An edge of the induced graph
// for which it is false is a fill edge.
func (g Graph) Adjacent(x, y int) bool {
	_, found := slices.BinarySearch(g[x], y)
	return found
}

// Edges returns the number of edges.
func (g Graph) Edges() int {
	ends := 0
	for _, neighbours := range g {
		ends += len(neighbours)
	}
	return ends / 2
}

// BackEdges returns the pseudo-parents of x, in elimination order: the
// ancestors, other than its parent, that are its neighbours in g.
func (o *Ordering) BackEdges(g Graph, x int) []int {
	var ancestors []int
	for _, y := range g[x] {
		if o.Position[y] > o.Position[x] && y != o.Parent[x] {
			ancestors = append(ancestors, y)
		}
	}
	return o.Sort(ancestors)
}
