package chart

import (
	"math"
	"strconv"

	"gonum.org/v1/plot"
)

// roundStep returns the least of 1, 2 or 5 times a power of ten that cuts span into at most count parts.
func roundStep(span float64, count int) float64 {
	least := span / float64(count)
	power := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= least {
			return factor * power
		}
	}
	return 10 * power
}

// ticks marks round numbers. The library's own ticks give as few as two labels, often not round ones.
func ticks(low, high float64, count int) []plot.Tick {
	count = max(count, 4) + 2
	step := roundStep(high-low, count)
	var marks []plot.Tick
	for i := range count + 1 {
		if value := (math.Ceil(low/step) + float64(i)) * step; value <= high {
			marks = append(marks, plot.Tick{Value: value, Label: tickLabel(value)})
		}
	}
	return marks
}

func tickLabel(value float64) string {
	if value == 0 {
		return "0"
	}
	return strconv.FormatFloat(value, 'g', 10, 64)
}
