package events

import (
	"math"
	"sync"

	"github.com/pinion-mbd/pinion/engine/internal/numeric"
	"github.com/pinion-mbd/pinion/engine/internal/system"
)

const (
	panelPoints = 9
	finePoints  = 41
)

type panelTables struct {
	fractions [panelPoints]float64
	// tails gives the two highest Chebyshev coefficients, and fine the polynomial on an even grid.
	tails [2][panelPoints]float64
	fine  [finePoints][panelPoints]float64
}

var panel = sync.OnceValue(func() *panelTables {
	const degree = panelPoints - 1
	t := new(panelTables)
	for k := range t.fractions {
		angle := math.Pi * float64(k) / degree
		t.fractions[k] = (1 - math.Cos(angle)) / 2
		weight := 2.0 / degree
		if k == 0 || k == degree {
			weight /= 2
		}
		t.tails[0][k], t.tails[1][k] = weight*math.Cos((degree-1)*angle), weight*math.Cos(degree*angle)/2
	}
	for i := range t.fine {
		t.fine[i] = t.weightsAt(float64(i) / (finePoints - 1))
	}
	return t
})

// weightsAt returns the samples' weights in their polynomial's value at a fraction, by the barycentric formula.
func (t *panelTables) weightsAt(fraction float64) (weights [panelPoints]float64) {
	sum := 0.0
	for k, at := range t.fractions {
		weights[k] = t.tails[1][k] / (fraction - at + system.LeastSlack) // the addend serves a fraction that is a sample's own
		sum += weights[k]
	}
	for k := range weights {
		weights[k] /= sum
	}
	return weights
}

func roughness(values *[panelPoints]float64) float64 {
	tails := &panel().tails
	return math.Abs(numeric.Dot(tails[0][:], values[:])) + math.Abs(numeric.Dot(tails[1][:], values[:]))
}
