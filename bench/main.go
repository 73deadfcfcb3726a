//go:build linux

// Command bench times Pinion beside Simbody and MuJoCo, each at the fastest setting that reaches the same
// error. Run it with `make bench`, which builds the peers' drivers first.
package main

import (
	"flag"
	"fmt"
	"io"
	"os"
	"runtime"
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/internal/app/chart"
)

// targets are the errors at which the engines are compared, the tightest first.
var targets = []float64{1e-6, 1e-3}

func main() {
	peers := flag.String("peers", "", "the `folder` of the peers' drivers; without it only Pinion is timed")
	names := flag.String("workloads", "A2,A20,A100,B,C10,C100,C1000", "the workloads to run")
	picture := flag.String("chart", "", "a .svg or .png `file` for the work-precision chart")
	scene := flag.String("scene", "", "print this `workload`'s scene and stop")
	flag.Parse()
	runtime.GOMAXPROCS(1)
	var err error
	if *scene != "" {
		err = printScene(*scene)
	} else {
		err = compare(os.Stdout, *peers, strings.Split(*names, ","), *picture)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func printScene(name string) error {
	w, err := findWorkload(name)
	if err == nil {
		fmt.Print(w.scene)
	}
	return err
}

func compare(out io.Writer, peers string, names []string, picture string) error {
	fmt.Fprintln(out, "| Workload | Error | Pinion | Simbody | MuJoCo | Ratio |\n|---|---|---|---|---|---|")
	page := chart.Page{Width: 260, Height: 210, Columns: 3}
	for _, name := range names {
		w, err := findWorkload(name)
		if err != nil {
			return err
		}
		engines := []*contender{pinion(w)}
		if peers != "" {
			engines = append(engines, simbody(peers, w), mujoco(peers, w))
		}
		if err := searchAll(engines); err != nil {
			return err
		}
		for _, target := range targets {
			if err := printRow(out, w, target, engines); err != nil {
				return err
			}
		}
		page.Figures = append(page.Figures, workPrecision(w, engines))
	}
	if picture == "" {
		return nil
	}
	return page.Save(picture, out)
}

// printRow times each engine's best setting again, one straight after another, and prints the result.
func printRow(out io.Writer, w workload, target float64, engines []*contender) error {
	cells, seconds := []string{"-", "-", "-", "-"}, []float64{}
	for k, e := range engines {
		best, found := e.best(target)
		if !found {
			cells[k] = "not reached"
			continue
		}
		again, err := e.run(best.setting, timeLimit)
		if err != nil {
			return err
		}
		best.seconds = min(best.seconds, again.seconds)
		cells[k] = fmt.Sprintf("%s (%s)", shortTime(best.seconds), best.setting)
		if k == 0 || len(seconds) > 0 {
			seconds = append(seconds, best.seconds)
		}
	}
	if len(seconds) > 1 {
		cells[3] = fmt.Sprintf("%.1f", slices.Min(seconds[1:])/seconds[0])
	}
	fmt.Fprintf(out, "| %s | %s | %s |\n", w.name, shortNumber(target), strings.Join(cells, " | "))
	return nil
}

func shortTime(seconds float64) string {
	if seconds < 0.9995 {
		return fmt.Sprintf("%.3g ms", 1e3*seconds)
	}
	return fmt.Sprintf("%.3g s", seconds)
}

func shortNumber(x float64) string {
	return strings.Replace(strings.Replace(fmt.Sprintf("%.1e", x), ".0e", "e", 1), "e-0", "e-", 1)
}
