package analysis

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
)

const (
	// leastLikeness is how alike two shapes at neighbouring speeds must be to lie on one branch.
	leastLikeness = 0.4
	// spareModes and spareFrequency are how far above those that are shown modes are followed, as they may come down.
	spareModes, spareFrequency = 6, 1.5
	// criticalAccuracy is the relative miss at which a crossing is located, far below the error of a beam's segments.
	criticalAccuracy = 1e-5
	mostRefinements  = 12
)

// CampbellOptions says over which speeds to follow the modes.
type CampbellOptions struct {
	ModeOptions
	// Speeds must rise.
	Speeds []float64
	// Orders are the multiples of the shaft's speed that excite the machine. None stands for 1.
	Orders   []float64
	Progress Progress
}

// CampbellDiagram holds the modes of a machine over a range of one shaft's speed.
type CampbellDiagram struct {
	Shaft          string
	Speeds, Orders []float64
	// Branches holds the lowest modes, and all that are unstable or come below the highest order.
	Branches []Branch
	// Criticals is by rising speed.
	Criticals []CriticalSpeed
	Warnings  []string
}

// Branch is one mode, followed by its shape. It holds an entry for each speed, which is nil where the mode does not exist.
type Branch []*Mode

// CriticalSpeed is where a branch's frequency is an order of the shaft's speed.
type CriticalSpeed struct {
	Speed, Order float64
	// Branch counts from 1.
	Branch int
	Mode   Mode
}

// Campbell finds the modes at each speed, joins them into branches, and locates the critical speeds between the speeds given.
func Campbell(ctx context.Context, study Study, options CampbellOptions) (*CampbellDiagram, error) {
	speeds, orders, count := options.Speeds, options.Orders, cmp.Or(options.Count, usualModes)
	if len(orders) == 0 {
		orders = []float64{1}
	}
	if slices.ContainsFunc(orders, func(order float64) bool { return !(order > 0) || !isFinite(order) }) || count < 1 {
		return nil, fmt.Errorf("the orders are %v and the count of modes is %d; each must be above 0", orders, count)
	}
	if err := checkSpeeds(speeds, 2); err != nil {
		return nil, err
	}
	spinner, err := newSpinner(study, options.Shaft)
	if err != nil {
		return nil, err
	}
	reach := slices.Max(orders) * max(-speeds[0], speeds[len(speeds)-1]) / (2 * math.Pi)
	modesAt := func(speed float64) (*ModeTable, error) {
		scene, err := spinner.at(speed, false)
		if err != nil {
			return nil, err
		}
		table, err := findModes(scene, spinner.shaft, spareFrequency*reach, count+spareModes)
		if err != nil {
			return nil, fmt.Errorf("%w (with %s at %s)", err, spinner.shaft, speedText(speed))
		}
		return table, nil
	}
	tables := make([]*ModeTable, len(speeds))
	if err := eachSpeed(ctx, len(speeds), options.Progress, func(i int) (err error) {
		tables[i], err = modesAt(speeds[i])
		return err
	}); err != nil {
		return nil, err
	}
	d := &CampbellDiagram{Shaft: spinner.shaft, Speeds: speeds, Orders: orders}
	d.Branches = slices.DeleteFunc(trackBranches(tables), func(branch Branch) bool {
		return !slices.ContainsFunc(branch, func(m *Mode) bool { return m != nil && (m.Number <= count || m.Frequency <= reach || m.Unstable()) })
	})
	d.Warnings = slices.Concat(spinner.warnings, warningsBySpeed(speeds, func(i int) []string { return tables[i].Warnings }), d.branchWarnings(reach))
	return d, d.locateCriticals(ctx, modesAt)
}

// trackBranches joins the modes of neighbouring speeds, the most alike first.
func trackBranches(tables []*ModeTable) (branches []Branch) {
	type link struct {
		branch, mode int
		likeness     float64
	}
	for i, table := range tables {
		var links []link
		for b, branch := range branches {
			for m := 0; m < len(table.Modes) && branch[i-1] != nil; m++ {
				if likeness := branch[i-1].field.likeness(table.Modes[m].field); likeness > leastLikeness {
					links = append(links, link{b, m, likeness})
				}
			}
		}
		slices.SortStableFunc(links, func(a, b link) int { return cmp.Compare(b.likeness, a.likeness) })
		taken := make([]bool, len(table.Modes))
		for _, l := range links {
			if !taken[l.mode] && branches[l.branch][i] == nil {
				branches[l.branch][i], taken[l.mode] = &table.Modes[l.mode], true
			}
		}
		for m := range table.Modes {
			if !taken[m] {
				branches = append(branches, make(Branch, len(tables)))
				branches[len(branches)-1][i] = &table.Modes[m]
			}
		}
	}
	// Two that start from a repeated root are in the order in which they part.
	rank := func(branch Branch) float64 {
		i := slices.IndexFunc(branch, func(m *Mode) bool { return m != nil })
		if i+1 < len(branch) && branch[i+1] != nil {
			return branch[i].Frequency + leastShare*(branch[i+1].Frequency-branch[i].Frequency)
		}
		return branch[i].Frequency
	}
	slices.SortStableFunc(branches, func(a, b Branch) int { return cmp.Compare(rank(a), rank(b)) })
	return branches
}

func (d *CampbellDiagram) branchWarnings(reach float64) (warnings []string) {
	var numbered []Mode
	for b, branch := range d.Branches {
		for i, mode := range branch {
			if mode == nil {
				continue
			}
			numbered = append(numbered, Mode{Mode: mode.Mode, Number: b + 1})
			for _, next := range []int{i - 1, i + 1} {
				if next >= 0 && next < len(branch) && branch[next] == nil && mode.Frequency <= reach {
					warnings = append(warnings, fmt.Sprintf("branch %d is at %s but not at %s, so a critical speed between them would be missed; take more speeds there",
						b+1, speedText(d.Speeds[i]), speedText(d.Speeds[next])))
				}
			}
		}
	}
	return append(warnings, modeWarnings("branch", numbered)...)
}

// crossing is a branch on both sides of an order's line.
type crossing struct {
	ends [2]CriticalSpeed
	// best is the nearest to the line so far.
	best CriticalSpeed
}

// miss is how far the mode's frequency lies above the order's line, in rad/s.
func (c CriticalSpeed) miss() float64 { return 2*math.Pi*c.Mode.Frequency - c.Order*math.Abs(c.Speed) }

func (c CriticalSpeed) located() bool {
	return math.Abs(c.miss()) <= criticalAccuracy*c.Order*math.Abs(c.Speed)
}

func (d *CampbellDiagram) locateCriticals(ctx context.Context, modesAt func(speed float64) (*ModeTable, error)) error {
	var crossings []crossing
	for b, branch := range d.Branches {
		for i := range len(branch) - 1 {
			for _, order := range d.Orders {
				if branch[i] == nil || branch[i+1] == nil {
					break
				}
				ends := [2]CriticalSpeed{{d.Speeds[i], order, b + 1, *branch[i]}, {d.Speeds[i+1], order, b + 1, *branch[i+1]}}
				if (ends[0].miss() > 0) != (ends[1].miss() > 0) {
					crossings = append(crossings, crossing{ends: ends, best: ends[0]})
				}
			}
		}
	}
	if err := eachSpeed(ctx, len(crossings), nil, func(i int) error { return crossings[i].refine(modesAt) }); err != nil {
		return err
	}
	for _, c := range crossings {
		if d.Criticals = append(d.Criticals, c.best); !c.best.located() {
			d.Warnings = append(d.Warnings, fmt.Sprintf("the critical speed near %s is rough, as branch %d changes its shape or jumps there; take more speeds",
				speedText(c.best.Speed), c.best.Branch))
		}
	}
	slices.SortStableFunc(d.Criticals, func(a, b CriticalSpeed) int { return cmp.Compare(a.Speed, b.Speed) })
	return nil
}

// refine closes in by the Illinois method, knowing the branch at each new speed by its shape.
func (c *crossing) refine(modesAt func(speed float64) (*ModeTable, error)) error {
	misses, last := [2]float64{c.ends[0].miss(), c.ends[1].miss()}, -1
	for round := 0; round < mostRefinements && !c.best.located(); round++ {
		next := c.best
		next.Speed = (c.ends[0].Speed*misses[1] - c.ends[1].Speed*misses[0]) / (misses[1] - misses[0])
		table, err := modesAt(next.Speed)
		if err != nil || len(table.Modes) == 0 {
			return err
		}
		likeness := func(m Mode) float64 {
			return m.field.likeness(c.ends[0].Mode.field) + m.field.likeness(c.ends[1].Mode.field)
		}
		if next.Mode = slices.MaxFunc(table.Modes, func(a, b Mode) int { return cmp.Compare(likeness(a), likeness(b)) }); math.Abs(next.miss()) < math.Abs(c.best.miss()) {
			c.best = next
		}
		side := 1
		if (next.miss() > 0) == (misses[0] > 0) {
			side = 0
		}
		if side == last {
			misses[1-side] /= 2
		}
		c.ends[side], misses[side], last = next, next.miss(), side
	}
	return nil
}
