// Package loader reads problems, evidence and elimination orders from files, and
// writes problems and orders.
//
// It reads toulbar2's .wcsp and .cfn, the UAI competitions' .uai and .LG, XCSP 2.1
// with FRODO's agents, and pyDCOP's YAML. Any of them may be compressed with gzip,
// xz, bzip2 or Zstandard, and be in UTF-8, UTF-16 or Latin-1 with any line ends.
// docs/formats.md is the reference.
//
// Every problem that it returns passes [core.Problem.Validate]. An error in a
// file reads "file:line: cause", and under [errors.Is] it is [core.ErrInvalid],
// or [core.ErrLimit] if the file passes one of the stated limits.
package loader
