package keys

// The keys of the Agents screen.
var (
	NextPhase = New("]", "next phase", "]")
	PrevPhase = New("[", "previous phase", "[")
	Phases    = Pair("[/]", "phase: skip to the tree, UTIL or VALUE messages", PrevPhase, NextPhase)
	OpenUtil  = As(Enter, "table: open the UTIL message, or that of the chosen agent")
	NextUtil  = As(NextTable, "next table: of a UTIL message that has several")
	AgentTree = New("d", "tree: the agents' own depth-first search, or the current order's", "d")
	Latency   = New("l", "latency: what each link adds to the simulated time", "l")
)
