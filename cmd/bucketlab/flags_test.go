package main

import "testing"

func TestSizeFlag(t *testing.T) {
	for text, want := range map[string]sizeFlag{
		"50": 50, "50B": 50, "2kB": 2000, "2K": 2048, "1.5 GiB": 3 << 29, "500mb": 500e6, "8G": 8 << 30,
		"": 0, "0": 0, "-1": 0, "1,5GB": 0, "GiB": 0, "3iB": 0, "9999999TiB": 0,
	} {
		var got sizeFlag
		if err := got.Set(text); got != want || (err == nil) != (want != 0) {
			t.Errorf("%q gives %d, %v; want %d", text, got, err, want)
		}
	}
}
