// Package heap gives the program its first 24 MiB of Go heap on huge pages, on
// Linux. The system otherwise supplies it 4 KiB at a time, and in a virtual
// machine those thousands of faults take as long as a small problem does.
package heap
