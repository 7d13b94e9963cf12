// Package core defines weighted constraint problems, their tables, and the one
// operation that bucket elimination asks of hardware.
//
// A run goes one way through the packages below this one:
//
//	Problem → order.Ordering → elim.Plan → elim.Run → elim.Result
//
// Variables and values are indexes, counted from 0. Costs are unsigned integers
// that saturate at the problem's top, so every [Backend] gives the same bits;
// [Units] turns them back into the numbers that the user wrote.
package core
