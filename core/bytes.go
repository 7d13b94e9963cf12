package core

import (
	"fmt"
	"math"
	"strings"
)

// FormatBytes writes a size in binary units, such as "1.5 GiB". Planned sizes
// beyond those units get an exponent.
func FormatBytes(n float64) string {
	if math.IsInf(n, 1) {
		return "over 1e308 B"
	}
	scaled := n
	for i, unit := range []string{"B", "KiB", "MiB", "GiB", "TiB", "PiB"} {
		switch {
		case i > 0 && scaled < 9.95:
			return fmt.Sprintf("%.1f %s", scaled, unit)
		case scaled < 1023.5:
			return fmt.Sprintf("%.0f %s", scaled, unit)
		}
		scaled /= 1024
	}
	return strings.Replace(fmt.Sprintf("%.1e B", n), "e+", "e", 1)
}
