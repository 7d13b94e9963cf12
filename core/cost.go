package core

import "math"

// A Cost is a non-negative integer to be minimised. A cost at or above the
// problem's top forbids the tuple or assignment that has it.
type Cost uint64

// Forbidden is at or above every top.
const Forbidden Cost = math.MaxUint64

// A Word is one of the types in which a [Table] stores costs.
type Word interface{ ~uint16 | ~uint32 | ~uint64 }

// Add is the aggregation of the min-plus algebra: a + b, saturating at top.
// a must not exceed top.
func Add[W Word](a, b, top W) W {
	return a + min(b, top-a)
}

// Refund returns sum − credit, but leaves a forbidden sum forbidden. credit
// must not exceed sum.
func Refund[W Word](sum, credit, top W) W {
	if sum >= top {
		return top
	}
	return sum - credit
}

// WordSize returns the bytes, 2, 4 or 8, of the narrowest [Word] that holds top.
func WordSize(top Cost) int {
	switch {
	case top <= math.MaxUint16:
		return 2
	case top <= math.MaxUint32:
		return 4
	default:
		return 8
	}
}
