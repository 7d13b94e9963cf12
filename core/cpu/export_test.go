package cpu

// ShareSmallJobs makes every job use all its threads, until undo is called.
func ShareSmallJobs() (undo func()) {
	before := threadWork
	threadWork = 1
	return func() { threadWork = before }
}
