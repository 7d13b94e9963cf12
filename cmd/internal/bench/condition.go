//go:build linux

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"strconv"

	"bucketlab/core/elim"
	"bucketlab/core/order"
	"bucketlab/loader"
)

var conditioned = []struct{ name, command, file string }{
	{"404", "solve", "404.wcsp.xz"},
	{"29_VAC", "solve", "29_VAC.wcsp"},
	{"Grids_18", "solve", "probability/Grids_18.uai.xz"},
	{"Grids_18", "infer", "probability/Grids_18.uai.xz"},
	{"DBN_14", "infer", "probability/DBN_14.uai.xz"},
}

// compareConditioning times each problem with all the memory that it wants, and with a tenth of that.
// Infer frees tables as it goes, so it has a second row, with a tenth of all that it makes.
func (b *bench) compareConditioning() error {
	printHeader("problem", "command", "tables", "their size", "time", "a tenth", "slices", "time", "ratio", "resident")
	for _, p := range conditioned {
		if !b.rows.MatchString(p.name) {
			continue
		}
		path := filepath.Join(b.corpus, p.file)
		plain, err := b.answer(afterLoading, p.command, path, "--memory", "8GiB")
		if err != nil {
			return err
		}
		tenthOf := func(tables string, bytes float64) error {
			budget := int64(bytes / 10)
			sliced, err := b.answer(afterLoading, p.command, path, "--condition", "--memory", strconv.FormatInt(budget, 10))
			if err != nil {
				return err
			}
			if apart := distance(plain, sliced); apart > 1e-8 || math.IsNaN(apart) {
				return fmt.Errorf("%s: conditioning changes the answer by %g", p.name, apart)
			}
			printRow(p.name, p.command, tables, size(bytes), duration(afterLoading(plain)), size(float64(budget)), fmt.Sprint(sliced.Slices),
				duration(afterLoading(sliced)), ratio(afterLoading(sliced)/afterLoading(plain)), size(sliced.resident))
			return nil
		}
		if err := tenthOf("held at once", plain.TableBytes); err != nil {
			return err
		}
		if p.command != "infer" {
			continue
		}
		made, err := b.tablesMade(path, plain.TableBytes)
		if err == nil {
			err = tenthOf("all, freed or not", made)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// distance returns the largest difference between two answers.
func distance(a, b answer) float64 {
	return max(math.Abs(a.UpperBound-b.UpperBound), difference(a.Marginals, b.Marginals))
}

// tablesMade returns the bytes that infer would hold if it freed nothing, where it does hold so many.
func (b *bench) tablesMade(path string, held float64) (float64, error) {
	var info struct {
		Order []int `json:"order"`
	}
	if _, err := b.readJSON(&info, "info", path, "--task", "mar", "--memory", "8GiB", "--z", "exact"); err != nil {
		return 0, err
	}
	p, err := loader.Load(path, loader.Options{})
	if err != nil {
		return 0, err
	}
	o, err := order.New(p, info.Order)
	if err != nil {
		return 0, err
	}
	bytes := func(free bool) float64 {
		return elim.NewPlan(p, o, elim.Options{Z: elim.Exact, Query: &elim.Query{Task: elim.MAR}, Free: free}).TableBytes
	}
	if bytes(true) != held {
		return 0, fmt.Errorf("%s: infer held %.0f bytes, so it did not follow this plan of %.0f", path, held, bytes(true))
	}
	return bytes(false), nil
}
