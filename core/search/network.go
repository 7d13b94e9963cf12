package search

// A constraint is one of the problem's functions, for the methods that do not
// follow the pseudo-tree, with the state that they keep for it during a turn.
type constraint struct {
	cells
	shifted cells  // the same, until diffusion moves cost
	terms   []term // placed by variable, in elimination order
	size    int    // in cells
	cell    int    // for the values that its variables have
	free    int    // how many have none
}

func (c *constraint) index(assignment []int) int {
	cell := 0
	for _, t := range c.terms {
		cell += assignment[t.place] * t.stride
	}
	return cell
}

// An arc joins a variable to a constraint on it.
type arc struct {
	*constraint
	stride int
}

// connect gives every node its arcs, and its bucket's constraints.
func (t *tree) connect() {
	for _, table := range t.inputs {
		if len(table.Scope) == 0 {
			continue
		}
		c := &constraint{cells: cellsOf(table), shifted: cellsOf(table), size: table.Len(), terms: termsOf(table.Scope, table.Sizes, func(x int) int { return x })}
		for _, term := range c.terms {
			n := &t.nodes[term.place]
			n.arcs = append(n.arcs, arc{c, term.stride})
		}
		n := &t.nodes[table.Scope[0]]
		n.constraints = append(n.constraints, c)
	}
}
