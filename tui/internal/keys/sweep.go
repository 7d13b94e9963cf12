package keys

// The Sweep screen's keys.
var (
	NextChart      = New("→", "next chart", "right", "n")
	PrevChart      = New("←", "previous chart", "left", "p")
	Chart          = Pair("←/→", "chart: show the next or the previous", NextChart, PrevChart)
	StepThrough    = As(Enter, "use z: step through that run")
	SweepSearch    = New("S", "with search: sweep, and search from each z's tables", "S")
	SweepAgents    = New("D", "with DPOP: sweep, and simulate the agents at each z", "D")
	MeasureOne     = New("a", "add: measure only this z, even a slow one", "a")
	ReferenceLimit = New("R", "set how long the reference may take at each z", "R")
	SaveSweep      = New("w", "save: write the sweep as JSON or CSV", "w")
	LoadSweep      = New("l", "overlay: lay a saved sweep over this one", "l")
	SwapFigures    = New("v", "figures: put the other sweep's in the table", "v")
	DropOverlay    = New("x", "remove the overlay", "x")
)
