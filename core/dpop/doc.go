// Package dpop is bucket elimination by agents that share nothing but messages:
// DPOP, and with a z below the width, ADPOP (Sections 3 and 5.2 of the paper).
//
// Each variable has an agent that knows only its functions and its neighbours.
// The agents work in three phases:
//
//  1. A distributed depth-first search builds the pseudo-tree, trying neighbours
//     of lower degree first. Agents may be given a tree instead.
//  2. From the leaves up, each eliminates its variable and sends one UTIL message
//     to its parent. In ADPOP that holds a table for each mini-bucket, and the
//     descendants' tables that are on their way to an ancestor.
//  3. From the roots down, each chooses a value and sends one VALUE message to
//     each child.
//
// Their tables are those of the [elim.Plan] for the same tree, bit for bit, so
// the plan says beforehand what a run will cost.
//
// [Simulate] runs the agents in this process and works out how long they would
// take on a machine each; [Record] also keeps every message. Package cluster
// runs the same agents on real machines.
package dpop
