package cli

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
)

// The window is a program of its own, since its library needs cgo and cannot even start without a display.
const viewProgram = "pinion-view"

const withoutWindow = `"pinion report SCENE -o FILE.html" and "pinion render SCENE -o FILE.gif" need no window`

// windowCommand is what "pinion view" and pinion-view have in common. Show is given a scene that has been checked.
func windowCommand(use string, show func(ctx context.Context, name string, study analysis.Study) error) *cobra.Command {
	var f sceneFlags
	cmd := &cobra.Command{
		Use:   use + " SCENE",
		Short: "Watch the mechanism in a window, with its forces, plots and sliders",
		Long: `Open a window on the scene. Saving the scene, or a file that it reads, shows the change.
Press H in the window for the keys. Without a display, use "pinion report" or "pinion render".`,
		Example: `  pinion view dvdm
  pinion view cvt --set "roller_mass=90 g"`,
		RunE: func(cmd *cobra.Command, args []string) error {
			study, _, err := f.open(args[0])
			if err != nil {
				return err
			}
			return show(cmd.Context(), args[0], study)
		},
	}
	f.register(cmd)
	f.registerMode(cmd)
	return cmd
}

func (a *app) viewCommand() *cobra.Command { return windowCommand("view", a.view) }

// ViewMain is the whole of pinion-view but for its window, which show opens. It returns the exit status.
func ViewMain(show func(name string, study analysis.Study) error) int {
	cmd := windowCommand(viewProgram, func(_ context.Context, name string, study analysis.Study) error { return show(name, study) })
	cmd.Version, cmd.SilenceUsage, cmd.SilenceErrors = programVersion(), true, true
	err := cmd.Execute()
	if err != nil {
		fmt.Fprintln(os.Stderr, printable(err.Error()))
	}
	return statusOf(err)
}

func (a *app) view(ctx context.Context, name string, study analysis.Study) error {
	if runtime.GOOS != "windows" && runtime.GOOS != "darwin" && os.Getenv("DISPLAY") == "" {
		return errors.New("there is no display for a window, as DISPLAY is not set; run this on a desktop, or over \"ssh -X\".\n" + withoutWindow)
	}
	program, err := findViewProgram()
	if err != nil {
		return err
	}
	args := []string{"--duration", study.Duration, "--tolerance", strconv.FormatFloat(study.Tolerance, 'g', -1, 64)}
	if mode := study.Mode; mode.Number != 0 {
		args = append(args, "--mode", strconv.Itoa(mode.Number), "--speed", mode.Speed, "--shaft", mode.Shaft)
	}
	for _, setting := range study.Settings {
		args = append(args, "--set", setting.Name+"="+setting.Value)
	}
	var complaint bytes.Buffer
	window := exec.CommandContext(ctx, program, append(args, "--", name)...)
	window.Stdout, window.Stderr = a.stdout, &complaint
	if err = window.Run(); err == nil || ctx.Err() != nil {
		return ctx.Err()
	}
	return windowFailure(program, err, strings.TrimSpace(complaint.String()))
}

// findViewProgram looks beside this program first, so that an unpacked archive works without being installed.
func findViewProgram() (string, error) {
	places := []string{viewProgram}
	if self, err := os.Executable(); err == nil {
		if resolved, err := filepath.EvalSymlinks(self); err == nil {
			self = resolved
		}
		places = []string{filepath.Join(filepath.Dir(self), viewProgram), viewProgram}
	}
	for _, place := range places {
		if program, err := exec.LookPath(place); err == nil {
			return program, nil
		}
	}
	return "", errors.New("the window needs the program " + viewProgram + ", which is neither beside pinion nor on the PATH.\n" +
		"In a checkout, \"make run\" builds it, and \"go install ./cmd/...\" installs both programs.\n" + withoutWindow)
}

func windowFailure(program string, err error, complaint string) error {
	for line := range strings.Lines(complaint) {
		if strings.Contains(line, "glfw: ") || strings.Contains(line, "OpenGL") {
			return fmt.Errorf("the window cannot be opened (%s); check that the display works and has OpenGL.\n%s",
				strings.TrimSpace(strings.TrimPrefix(line, "panic: ")), withoutWindow)
		}
	}
	return fmt.Errorf("%s failed (%w)\n%s", program, err, complaint)
}
