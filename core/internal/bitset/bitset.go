// Package bitset holds sets of small integers as plain words, so that hot loops
// can also work on the words directly.
package bitset

import (
	"iter"
	"math/bits"
)

// A Set holds i if bit i%64 of word i/64 is set. Sets that meet have one length.
type Set []uint64

// Words returns the length of a set of integers below n.
func Words(n int) int { return (n + 63) / 64 }

// New returns an empty set of integers below n.
func New(n int) Set { return make(Set, Words(n)) }

// Matrix returns so many empty sets of integers below n, in one allocation.
func Matrix(sets, n int) []Set {
	words := Words(n)
	all := make(Set, sets*words)
	rows := make([]Set, sets)
	for i := range rows {
		rows[i] = all[i*words : (i+1)*words : (i+1)*words]
	}
	return rows
}

// Has reports whether i is in s.
func (s Set) Has(i int) bool { return s[i>>6]&(1<<(i&63)) != 0 }

// Add puts i in s.
func (s Set) Add(i int) { s[i>>6] |= 1 << (i & 63) }

// Remove takes i out of s.
func (s Set) Remove(i int) { s[i>>6] &^= 1 << (i & 63) }

// Union adds the members of t to s.
func (s Set) Union(t Set) {
	for i, word := range t[:len(s)] {
		s[i] |= word
	}
}

// Len returns the number of members.
func (s Set) Len() int {
	n := 0
	for _, word := range s {
		n += bits.OnesCount64(word)
	}
	return n
}

// All yields the members in ascending order.
func (s Set) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i<<6 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}
