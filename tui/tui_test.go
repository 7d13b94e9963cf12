package tui

import (
	"testing"

	"bucketlab/tui/internal/app"
	"bucketlab/tui/internal/tuitest"
)

// TestTheFirstLesson follows docs/first-lesson.md from screen to screen.
func TestTheFirstLesson(t *testing.T) {
	d := tuitest.Start(t, tuitest.Options{Parts: parts(), Show: app.Buckets})
	d.Press("enter", "1")
	d.Want("16 assignments")
	d.Press("down", "down", "2")
	d.Want("Eliminating x4", "+ + fill edge")
	d.Press("right", "right", "right", "3")
	d.Want("Bucket x4 · eliminate · step 1")
	d.Press("2", "g", "right", "enter")
	d.Want("Bucket x3 · eliminate · step 2")

	d.Press("o", "down", "down", "down", "enter", "-", "G")
	d.Want("star", "lower bound 7")
	d.Press("m")
	d.Want("Optimum 9")
	d.Press("5", "enter", "}", "a", "3")
	d.Want("w* 1", "step 1 of 18")
}

func TestOpeningASavedSweepKeepsTheLiveOne(t *testing.T) {
	t.Chdir(t.TempDir())
	d := tuitest.Start(t, tuitest.Options{Parts: parts(), Source: tuitest.Sample("paper")})
	d.Press("s", "w", "ctrl+u", "kept.json", "enter", "1", "o", "G", "enter")
	d.Want("[4 Sweep]", "Saved: paper")
	d.Press("x")
	d.Want("proves the optimum 4")
}
