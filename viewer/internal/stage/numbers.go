package stage

import (
	"math"
	"strconv"
	"strings"
	"sync"

	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/viewer/internal/draw"
	"github.com/pinion-mbd/pinion/viewer/internal/track"
)

var typeset = sync.OnceValue(func() *strings.Replacer { return strings.NewReplacer("*", "·", "^2", "²", "^3", "³", "degC", "°C") })

// Typeset returns a quantity with its unit as it is printed: N·m for N*m.
func Typeset(text string) string { return typeset().Replace(text) }

// Quantity prints an SI value to three digits, in its engineering unit.
func Quantity(value float64, si string) string { return inUnit(value, units.Engineering(si, value), 3) }

func inUnit(value float64, unit units.Unit, digits int) string {
	if math.IsNaN(value) {
		return "none"
	}
	return strings.TrimSpace(units.Number(unit.FromSI(value), digits) + " " + Typeset(unit.Name))
}

// Clock prints a time of a run with a fixed number of decimals, so that it does not jitter, and enough that it moves.
func Clock(time float64, record *track.Record) string {
	unit := units.Engineering("s", record.Scene.Duration)
	duration := min(record.Scene.Duration, 100*record.Speed)
	decimals := min(max(3-int(math.Floor(math.Log10(unit.FromSI(duration)))), 0), 9)
	return strconv.FormatFloat(unit.FromSI(time), 'f', decimals, 64) + " " + unit.Name
}

// Pace prints a playing speed.
func Pace(speed float64) string {
	switch {
	case math.Abs(speed-1) < 1e-9:
		return "real time"
	case speed < 1:
		return "1/" + units.Number(1/speed, 3) + " speed"
	}
	return units.Number(speed, 3) + "× speed"
}

// ticks returns round values from low to high: at least two, and if it can no more than most.
func ticks(low, high float64, most int) []float64 {
	count := func(step float64) float64 { return math.Floor(high/step+1e-9) - math.Ceil(low/step-1e-9) + 1 }
	step := draw.RoundDown(high - low)
	for finer := draw.RoundDown(0.9 * step); finer > 0 && (count(step) < 2 || count(finer) <= float64(most)); finer = draw.RoundDown(0.9 * step) {
		step = finer
	}
	var values []float64
	for i := math.Ceil(low/step - 1e-9); i*step <= high+1e-9*step && len(values) < 50; i++ {
		values = append(values, i*step)
	}
	return values
}
