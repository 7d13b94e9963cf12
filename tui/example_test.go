package tui_test

import (
	"context"
	"log"

	"bucketlab/core/reference"
	"bucketlab/samples"
	"bucketlab/tui"
)

func ExampleRun() {
	p, err := samples.Load("paper")
	if err != nil {
		log.Fatal(err)
	}
	options := tui.Options{Problem: &tui.Problem{Problem: p}, Backend: reference.Backend{}, Memory: 1 << 30}
	if err := tui.Run(context.Background(), options); err != nil {
		log.Fatal(err)
	}
}
