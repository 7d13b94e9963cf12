package keys

// The Search screen's keys.
var (
	SearchLimit    = New("l", "limit: set how long a search may take", "l")
	ShowAssignment = New("t", "table: the best assignment, or the searches so far", "t")
	CountSolutions = New("c", "count: the optimal solutions of an exact run", "c")
)
