package samples_test

import (
	"fmt"
	"log"

	"bucketlab/samples"
)

func ExampleLoad() {
	p, err := samples.Load("paper")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(p.Functions[0].Name, "to", p.Functions[4].Name, "cost", p.Evaluate([]int{0, 1, 0, 1}))
	// Output: f12 to f34 cost 4
}

func ExampleGenerate() {
	p, err := samples.Generate(samples.Network{Family: samples.Grid, N: 9, D: 3, P2: 0.2, Seed: 1})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(len(p.Variables), "variables,", len(p.Functions), "functions")
	// Output: 9 variables, 12 functions
}
