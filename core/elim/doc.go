// Package elim is bucket elimination and mini-bucket elimination, with value
// assignment: Algorithms 1 to 3 of the paper.
//
// A [Plan] comes from scopes alone and says what a run would cost. A [Run]
// carries it out on a backend, one mini-bucket at a time, and keeps every
// message, so that a viewer steps back by moving a cursor.
//
// z is the largest arity of a function that a mini-bucket produces, so z at or
// above the induced width is exact.
package elim
