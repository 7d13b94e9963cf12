package reference_test

import (
	"fmt"

	"bucketlab/core/reference"
)

// The paper's Example 7: the rows of f23(x2, x3) that the rows of a joint table
// over x1, x2 and x3 read.
func ExampleIndex() {
	index := reference.NewIndex([]int{2, 3}, []int{1, 2, 3}, []int{2, 2, 2})
	var rows []int
	for thread := range 8 {
		rows = append(rows, index.Row(thread))
	}
	fmt.Printf("%+v\n%v\n", index, rows)
	// Output:
	// [{Mul:2 Div:2 Mod:2} {Mul:1 Div:1 Mod:2}]
	// [0 1 2 3 0 1 2 3]
}
