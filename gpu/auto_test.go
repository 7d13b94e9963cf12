package gpu

import (
	"context"
	"errors"
	"slices"
	"testing"

	"bucketlab/core"
)

// A fake notes in calls that it was asked to eliminate.
type fake struct {
	name  string
	calls *[]string
	err   error
}

func (f *fake) Name() string   { return f.name }
func (f *fake) Device() string { return f.name }
func (f *fake) Close() error   { return f.err }

func (f *fake) Eliminate(context.Context, core.Op) (core.Timing, error) {
	*f.calls = append(*f.calls, f.name)
	return core.Timing{}, f.err
}

type elsewhere struct{ core.Remote }

// repeated returns an operation that adds up so many copies of one table.
func repeated(cells, values, inputs int) core.Op {
	in := core.NewTable([]int{0, 1}, []int{values, cells}, 9)
	return core.Op{Size: values, Inputs: slices.Repeat([]*core.Table{in}, inputs), Output: core.NewTable([]int{1}, []int{cells}, 9)}
}

func TestAutoChooses(t *testing.T) {
	resident := repeated(4, gainResident, 1)
	resident.Inputs[0].SetRemote(elsewhere{})
	large, fault := repeated(1<<16, 8, 4), errors.New("fault")
	for name, c := range map[string]struct {
		op        core.Op
		deviceErr error
		want      []string // for the operation given twice
		wantErr   error
	}{
		"small":       {op: repeated(1<<12, 2, 2), want: []string{"host", "host"}},
		"few threads": {op: repeated(4, 1<<10, 1<<10), want: []string{"host", "host"}},
		"large":       {op: large, want: []string{"device", "device"}},
		"resident":    {op: resident, want: []string{"device", "device"}},
		"no room":     {op: large, deviceErr: core.ErrLimit, want: []string{"device", "host", "device", "host"}},
		"fault":       {op: large, deviceErr: fault, want: []string{"device", "host"}, wantErr: fault},
	} {
		var calls []string
		backend := Auto(&fake{"device", &calls, c.deviceErr}, &fake{"host", &calls, nil})
		_, first := backend.Eliminate(t.Context(), c.op)
		_, second := backend.Eliminate(t.Context(), c.op)
		if !slices.Equal(calls, c.want) || !errors.Is(first, c.wantErr) || second != nil {
			t.Errorf("%s: ran on %v with errors %v and %v; want %v", name, calls, first, second, c.want)
		}
		if (backend.Device() == "host") != (c.wantErr != nil) || !errors.Is(backend.Close(), c.deviceErr) {
			t.Errorf("%s: the device is %q, and closing gives %v", name, backend.Device(), backend.Close())
		}
	}
}

func TestAutoKeepsTheDeviceAfterCancelling(t *testing.T) {
	var calls []string
	backend := Auto(&fake{"device", &calls, context.Canceled}, &fake{"host", &calls, nil})
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := backend.Eliminate(ctx, repeated(1<<16, 8, 4)); !errors.Is(err, context.Canceled) || backend.Device() != "device + host" {
		t.Errorf("got %v on %q", err, backend.Device())
	}
}
