// Package search puts the tables of an [elim.Run] to further use.
//
// [Solve] closes the gap that mini-buckets leave. It is AND/OR branch and bound
// over the pseudo-tree (Marinescu and Dechter, 2009), with the run's messages as
// its heuristic and a cache of subproblems by context. Passes under a rising
// cost limit lift the bound, and take turns with a beam, neighbourhood repair,
// forward checking, annealing and cost diffusion, so that both ends of the gap
// move from the start. Turns are counted in work, not time, so a search repeats.
//
// [Count] counts the optimal solutions of an exact run.
package search
