package main

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"syscall"
	"testing"
)

func TestInterruptEndsAWaitForAFile(t *testing.T) {
	for _, args := range [][]string{{"solve"}, {"solve", "sample:paper", "--evidence"}, {"solve", "sample:paper", "--order-file"}} {
		pipe := filepath.Join(t.TempDir(), "pipe")
		if err := syscall.Mkfifo(pipe, 0o600); err != nil {
			t.Fatal(err)
		}
		ctx, interrupt := context.WithCancel(t.Context())
		go func() {
			silent, _ := os.OpenFile(pipe, os.O_WRONLY, 0) // returns once the command reads
			interrupt()
			<-t.Context().Done()
			_ = silent.Close()
		}()
		var output bytes.Buffer
		if code := run(ctx, append(args, pipe), nil, &output, &output); code != exitInterrupted {
			t.Errorf("%v: exit code %d: %s", args, code, &output)
		}
	}
}
