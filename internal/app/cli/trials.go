package cli

import (
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/csvfile"
)

type trialsFlags struct {
	output outputFlags
	planes []string
	csv    string
}

func (a *app) trialsCommand() *cobra.Command {
	var f trialsFlags
	cmd := &cobra.Command{
		Use:   "trials FILE.csv",
		Short: "Balance a built machine from its trial runs, with no scene",
		Long: `Find the weights that make a machine's measured vibration least. The file has a row for
each run, and a pair of columns for each probe:

  run,      plane, weight [g], angle [deg], left, A [um], A phase [deg]
  run-out,  ,      ,           ,            ,     0.4,    20
  as found, ,      ,           ,            ,     3.4,    116
  trial,    fan,   2,          0,           off,  1.8,    42

"left" says whether a weight stayed on for the later runs. That column and the run-out may
be left out. Phases and weights must count their angles the same way.`,
		Example: `  pinion trials fan.csv
  pinion trials turbine.csv --planes "front,rear" --csv weights.csv`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New(`pinion trials takes one CSV file; "pinion help trials" shows its columns`)
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error { return a.trials(args[0], f) },
	}
	f.output.register(cmd)
	cmd.Flags().StringArrayVar(&f.planes, "planes", nil, "correct only in this `list` of planes, with commas between (default all)")
	cmd.Flags().StringVar(&f.csv, "csv", "", "write the weights to this `file`, in SI; - is standard output")
	return cmd
}

func (a *app) trials(path string, f trialsFlags) error {
	if err := f.output.claim([]string{path}, f.csv); err != nil {
		return err
	}
	sheet, err := readTrialSheet(path)
	if err != nil {
		return err
	}
	if len(f.planes) > 0 {
		sheet.Planes = slices.Concat(each(f.planes, splitList)...)
	}
	result, err := analysis.BalanceTrials(sheet.Trials)
	if err != nil {
		return sheet.locate(err)
	}
	err = a.answer(f.output, sheet.document(result), func(p *page) { sheet.describe(p, result) })
	return errors.Join(err, a.saveRows(f.csv, func(w *csvfile.Writer) error { return sheet.writeWeights(w, result) }))
}

// angleOf returns a phasor's angle, from 0 to a whole turn.
func angleOf(z complex128) float64 { return math.Mod(cmplx.Phase(z)+2*math.Pi, 2*math.Pi) }

// phasorText prints a size and an angle, or 0 for what is round-off beside a given size.
func phasorText(z complex128, size float64, unit string) string {
	if cmplx.Abs(z) <= 1e-9*size {
		return "0"
	}
	degrees := math.Mod(math.Round(angleOf(z)*18000/math.Pi), 36000) / 100
	return strings.TrimSpace(units.Number(cmplx.Abs(z), 5)+" "+unit) + " at " + units.Number(degrees, 5) + " deg"
}

func (s *trialSheet) describe(p *page, result *analysis.TrialBalance) {
	weight := func(z complex128) string { return phasorText(z/complex(s.weightUnit.Scale, 0), 0, s.weightUnit.Name) }
	heading := []string{"plane", "with the trial weights off"}
	if slices.ContainsFunc(s.Runs, func(run analysis.TrialRun) bool { return run.LeftOn }) {
		heading = append(heading, "or, added to those left on")
	}
	p.table("Correction weights, at the radius of the trials", heading, each(result.Planes, func(plane analysis.TrialPlane) []string {
		return []string{plane.Name, weight(plane.Weight), weight(plane.Weight - plane.LeftOn)}[:len(heading)]
	}))
	size, title := slices.Max(each(result.Before, cmplx.Abs)), "Vibration"
	if s.RunOut != nil {
		title += ", without the run-out"
	}
	var rows [][]string
	for i, probe := range s.probes {
		rows = append(rows, []string{probe, phasorText(result.Before[i], size, s.readingUnit), phasorText(result.After[i], size, s.readingUnit)})
	}
	p.table(title, []string{"probe", "as found", "expected"}, rows)
	p.list("Warnings", result.Warnings)
}

func (s *trialSheet) writeWeights(w *csvfile.Writer, result *analysis.TrialBalance) error {
	w.Text("plane")
	for _, prefix := range []string{"", "added "} {
		w.Heading(prefix+"weight", s.weightUnit.Dimension.String())
		w.Heading(prefix+"angle", "rad")
	}
	for _, plane := range result.Planes {
		if err := w.EndRow(); err != nil {
			return err
		}
		w.Text(plane.Name)
		for _, weight := range []complex128{plane.Weight, plane.Weight - plane.LeftOn} {
			w.Number(cmplx.Abs(weight))
			w.Number(angleOf(weight))
		}
	}
	return w.EndRow()
}

type trialsJSON struct {
	WeightUnit  string           `json:"weight_unit"`
	ReadingUnit string           `json:"reading_unit"`
	Planes      []trialPlaneJSON `json:"planes"`
	Probes      []probeJSON      `json:"probes"`
	Warnings    []string         `json:"warnings"`
}

type trialPlaneJSON struct {
	Name      string       `json:"name"`
	Weight    phasorJSON   `json:"weight"`
	Added     phasorJSON   `json:"added"`
	Influence []phasorJSON `json:"influence"`
}

type probeJSON struct {
	Name   string     `json:"name"`
	Before phasorJSON `json:"before"`
	After  phasorJSON `json:"after"`
}

type phasorJSON struct {
	Size  number `json:"size"`
	Angle number `json:"angle"`
}

func newPhasorJSON(z complex128) phasorJSON {
	return phasorJSON{number(cmplx.Abs(z)), number(angleOf(z))}
}

func (s *trialSheet) document(result *analysis.TrialBalance) trialsJSON {
	document := trialsJSON{WeightUnit: s.weightUnit.Dimension.String(), ReadingUnit: s.readingUnit, Warnings: orEmpty(result.Warnings)}
	for _, p := range result.Planes {
		document.Planes = append(document.Planes, trialPlaneJSON{p.Name, newPhasorJSON(p.Weight), newPhasorJSON(p.Weight - p.LeftOn), each(p.Influence, newPhasorJSON)})
	}
	for i, probe := range s.probes {
		document.Probes = append(document.Probes, probeJSON{probe, newPhasorJSON(result.Before[i]), newPhasorJSON(result.After[i])})
	}
	return document
}
