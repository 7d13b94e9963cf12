package keys

// The Orderings screen's keys.
var (
	Inspect        = New("enter", "inspect: go into the order, then a bucket, then to where a variable came in", "enter", "right", "n")
	Leave          = New("←", "back: go out again", "left", "p", "esc")
	Earlier        = New("[", "eliminate the variable earlier", "[", "shift+up", "K")
	Later          = New("]", "eliminate the variable later", "]", "shift+down", "J")
	Shift          = Pair("[/]", "move: eliminate the variable one place earlier or later; also shift+↑/↓", Earlier, Later)
	First          = New("{", "eliminate the variable first", "{")
	Last           = New("}", "eliminate the variable last", "}")
	ShiftToEnd     = Pair("{/}", "first/last: eliminate the variable first or last", First, Last)
	ShiftTo        = New("t", "to: move the variable to a place that you type", "t")
	Reverse        = New("R", "reverse the order, as for a file from toulbar2", "R")
	BestMove       = New("b", "best move: make the one move that lowers the width most", "b")
	BestMemoryMove = New("B", "make the one move that saves the most memory", "B")
	Improve        = New("i", "improve: search for a narrower order", "i")
	ImproveMemory  = New("I", "search for an order that takes less memory", "I")
	Undo           = New("u", "undo", "u")
	Redo           = New("U", "redo", "U", "ctrl+y")
	Adopt          = New("a", "adopt: use this order on every screen", "a")
	SaveOrder      = New("w", "save: write this order to a file", "w")
	LoadOrder      = New("l", "load: read an order from a file", "l")
)
