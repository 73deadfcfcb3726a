//go:build linux

package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinion-mbd/pinion/internal/app/chart"
)

// contender is an engine on one workload, with all that has been tried on it.
type contender struct {
	name    string
	methods []method
	run     func(s setting, limit float64) (trial, error)
	trials  []trial
}

// method is an integrator, and the range of its one number: a tolerance or a step.
type method struct {
	name              string
	loosest, tightest float64
	coarse            float64 // the factor between the numbers tried first
}

type setting struct {
	method string
	number float64
}

func (s setting) String() string { return strings.TrimSpace(s.method + " " + shortNumber(s.number)) }

// trial is one measured run. A run that failed has NaN for its time and error.
type trial struct {
	setting
	seconds, miss, angleMiss float64
}

// reaches also asks for the right final angle, where one is known: a run can keep its energy on the wrong branch.
func (t trial) reaches(target float64) bool { return t.miss <= target && !(t.angleMiss > 100*target) }

const (
	timeLimit = 40.0 // seconds for one run
	// hopeless is how many times slower than the best peer so far a method may get before it is given up.
	hopeless  = 2.0
	fineSteps = 4 // between two coarse numbers
)

func (c *contender) best(target float64) (best trial, found bool) {
	for _, t := range c.trials {
		if t.reaches(target) && (!found || t.seconds < best.seconds) {
			best, found = t, true
		}
	}
	return best, found
}

// searchAll finds each engine's settings. The first is Pinion, and the others are the peers.
func searchAll(engines []*contender) error {
	peers := engines[1:]
	limit := func() float64 {
		limit := timeLimit
		for _, peer := range peers {
			if best, found := peer.best(targets[0]); found {
				limit = min(limit, hopeless*best.seconds)
			}
		}
		return limit
	}
	for _, c := range engines {
		for _, m := range c.methods {
			if err := c.search(m, limit); err != nil {
				return fmt.Errorf("%s: %w", c.name, err)
			}
		}
	}
	return nil
}

// search tightens a method's number until it reaches the tightest target, or has fallen hopelessly behind.
func (c *contender) search(m method, limit func() float64) error {
	left := slices.Clone(targets)
	for number := m.loosest; len(left) > 0 && number > m.tightest/1.01; number /= m.coarse {
		t, err := c.try(m, number, limit())
		if err != nil {
			return err
		}
		for _, target := range left {
			if best, _ := c.best(target); t.reaches(target) && t.seconds < hopeless*best.seconds {
				if err := c.loosen(m, number, target, limit()); err != nil {
					return err
				}
			}
		}
		if left = slices.DeleteFunc(left, t.reaches); t.seconds > limit() || c.outclassed(t) {
			break
		}
	}
	return nil
}

// loosen goes back in fine steps from a number that reaches a target, until two in a row do not.
func (c *contender) loosen(m method, number, target, limit float64) error {
	for misses := 0; misses < 2 && number < m.loosest; {
		number = min(number*math.Pow(m.coarse, 1.0/fineSteps), m.loosest)
		t, err := c.try(m, number, limit)
		if err != nil {
			return err
		}
		if misses++; t.reaches(target) {
			misses = 0
		}
	}
	return nil
}

// outclassed reports whether a long trial took longer than another that was also a hundred times as accurate.
func (c *contender) outclassed(t trial) bool {
	return t.seconds > 1 && slices.ContainsFunc(c.trials, func(other trial) bool {
		return other.seconds < t.seconds && other.reaches(t.miss/100)
	})
}

func (c *contender) try(m method, number, limit float64) (trial, error) {
	rounded, err := strconv.ParseFloat(shortNumber(number), 64)
	if err != nil {
		return trial{}, err
	}
	s := setting{m.name, rounded}
	if k := slices.IndexFunc(c.trials, func(t trial) bool { return t.setting == s }); k >= 0 {
		return c.trials[k], nil
	}
	t, err := c.run(s, limit)
	c.trials = append(c.trials, t)
	return t, err
}

// workPrecision charts each engine's trials that no other of its trials beats in both time and error.
func workPrecision(w workload, engines []*contender) chart.Figure {
	figure := chart.Lines{Title: w.name, XLabel: "log₁₀ of the energy drift in J", YLabel: "log₁₀ of CPU ms"}
	if w.byAngle {
		figure.XLabel = "log₁₀ of the angle's error in rad"
	}
	for _, c := range engines {
		trials := slices.DeleteFunc(slices.Clone(c.trials), func(t trial) bool { return !t.reaches(0.1) || t.angleMiss > 0.5 })
		slices.SortFunc(trials, func(a, b trial) int { return cmp.Compare(a.seconds, b.seconds) })
		series, least := chart.Series{Name: c.name, Style: chart.LineAndDots}, math.Inf(1)
		for _, t := range trials {
			if t.miss < least {
				least = t.miss
				series.X, series.Y = append(series.X, math.Log10(t.miss)), append(series.Y, math.Log10(1e3*t.seconds))
			}
		}
		figure.Series = append(figure.Series, series)
	}
	return figure
}
