// Package human writes numbers and names for people at a terminal. Sizes in
// bytes are [core.FormatBytes].
package human

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"bucketlab/core"
)

// Text makes text from a file safe to print on one line. Control characters,
// line breaks, changes of writing direction and bytes that are not UTF-8 become
// escapes such as \x1b; everything else is kept.
func Text(s string) string {
	if !strings.ContainsFunc(s, suspect) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		if suspect(r) {
			quoted := strconv.Quote(s[:size])
			b.WriteString(quoted[1 : len(quoted)-1])
		} else {
			b.WriteRune(r)
		}
		s = s[size:]
	}
	return b.String()
}

func suspect(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsControl(r)
	}
	return r == utf8.RuneError || unicode.In(r, unicode.Cc, unicode.Zl, unicode.Zp, unicode.Bidi_Control)
}

// Duration writes a time with about three digits, such as "1.25 ms" or "2m05s".
func Duration(d time.Duration) string {
	switch {
	case d == 0:
		return "0 s"
	case d < time.Microsecond:
		return fmt.Sprintf("%d ns", d.Nanoseconds())
	case d < 999500*time.Nanosecond:
		return threeDigits(d.Seconds()*1e6) + " µs"
	case d < 999500*time.Microsecond:
		return threeDigits(d.Seconds()*1e3) + " ms"
	case d < 99950*time.Millisecond:
		return threeDigits(d.Seconds()) + " s"
	}
	seconds := int64(d.Round(time.Second).Seconds())
	if seconds < 3600 {
		return fmt.Sprintf("%dm%02ds", seconds/60, seconds%60)
	}
	return fmt.Sprintf("%dh%02dm", seconds/3600, seconds/60%60)
}

func threeDigits(n float64) string {
	switch {
	case n < 9.995:
		return fmt.Sprintf("%.2f", n)
	case n < 99.95:
		return fmt.Sprintf("%.1f", n)
	}
	return fmt.Sprintf("%.0f", n)
}

// Count writes how many: in full below a million ("12,345"), then with three
// digits and M, G or T ("1.68M"), then with an exponent ("3.4e21").
func Count[N ~int | ~int64 | ~uint64 | ~float64](count N) string {
	n := float64(count)
	switch {
	case math.IsInf(n, 1):
		return "over 1e308"
	case math.Round(n) < 1e6:
		return Digits(int64(math.Round(n)))
	}
	scaled := n / 1e6
	for _, unit := range []string{"M", "G", "T"} {
		if scaled < 999.5 {
			return threeDigits(scaled) + unit
		}
		scaled /= 1000
	}
	return strings.Replace(fmt.Sprintf("%.1e", n), "e+", "e", 1)
}

// Digits writes an integer in full, in groups of three: "100,000,000".
func Digits[N ~int | ~int64](n N) string {
	s := strconv.FormatInt(int64(n), 10)
	for i := len(s) - 3; i > 0 && s[i-1] != '-'; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}

// Plural writes a count with a noun that takes an s: "1 bucket", "12 buckets".
func Plural[N ~int | ~int64 | ~uint64 | ~float64](count N, noun string) string {
	if count == 1 {
		return "1 " + noun
	}
	return Count(count) + " " + noun + "s"
}

// Cost writes a cost exactly, in the problem's own units. The offset is that of
// the function or message, or [core.Problem.Offset] for a total. A forbidden
// cost is "∞", or "-∞" when maximising.
func Cost(p *core.Problem, cost core.Cost, offset int64) string {
	switch {
	case cost < p.Top:
		return p.Units.Format(cost, offset)
	case p.Units.Maximize:
		return "-∞"
	}
	return "∞"
}
