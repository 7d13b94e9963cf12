package human_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"bucketlab/core"
	"bucketlab/tui/human"
)

func Example() {
	fmt.Println(human.Text("red\x1b[31m"), human.Duration(1250*time.Microsecond), human.Plural(16384, "row"))
	// Output: red\x1b[31m 1.25 ms 16,384 rows
}

func TestWriting(t *testing.T) {
	profit := &core.Problem{Top: 1000, Units: core.Units{Maximize: true, Decimals: 2}}
	for _, c := range [][2]string{
		{human.Text("café 東京 \\n"), "café 東京 \\n"},
		{human.Text("a\tb\n\u009b\x7f"), `a\tb\n\u009b\x7f`},
		{human.Text("\xff\u202eabc\u2028\ufffd"), `\xff\u202eabc\u2028` + "\ufffd"},
		{human.Duration(0), "0 s"},
		{human.Duration(999), "999 ns"},
		{human.Duration(9999), "10.0 µs"},
		{human.Duration(999999), "1.00 ms"},
		{human.Duration(61 * time.Second), "61.0 s"},
		{human.Duration(125 * time.Second), "2m05s"},
		{human.Duration(61 * time.Minute), "1h01m"},
		{human.Count(999999), "999,999"},
		{human.Count(999999.6), "1.00M"},
		{human.Count(999.9e6), "1.00G"},
		{human.Count(3.4e21), "3.4e21"},
		{human.Count(math.Inf(1)), "over 1e308"},
		{human.Digits(-123456), "-123,456"},
		{human.Plural(1, "row"), "1 row"},
		{human.Cost(profit, 25, -175), "1.5"},
		{human.Cost(profit, 1000, -175), "-∞"},
		{human.Cost(&core.Problem{Top: 5}, 5, 0), "∞"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
