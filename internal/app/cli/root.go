// Package cli holds the commands of the pinion program, one a file.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/safefile"
)

// version is set in a release, with -ldflags "-X github.com/pinion-mbd/pinion/internal/app/cli.version=...".
var version string

// The exit statuses.
const (
	statusDone        = 0
	statusCheckFailed = 1
	statusBadInput    = 2
	statusCannotGoOn  = 3
	statusInterrupted = 130
)

// statusError is an error that sets its own exit status. With an empty message nothing is printed.
type statusError struct {
	status  int
	message string
}

func (e *statusError) Error() string { return e.message }

// app holds what all commands share.
type app struct {
	stdout, stderr io.Writer
}

func init() { cobra.EnableCommandSorting = false }

// Main runs the program with the process's arguments and returns its exit status.
func Main() int {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	catchSignals(stop)
	// Catching the signal turns a closed pipe into an error that can be reported.
	signal.Notify(make(chan os.Signal, 1), syscall.SIGPIPE)
	return Execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
}

// catchSignals lets the command finish its output after a first signal, and ends it at once on a second.
func catchSignals(stop func()) {
	caught := make(chan os.Signal, 2)
	signal.Notify(caught, os.Interrupt, syscall.SIGTERM)
	// To catch a hang-up would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(caught, syscall.SIGHUP)
	}
	go func() {
		<-caught
		stop()
		for next := range caught {
			// A terminal that closes may hang up twice, which is no sign of impatience.
			if next != syscall.SIGHUP {
				safefile.Abandon()
				os.Exit(statusInterrupted)
			}
		}
	}()
}

// Execute runs one command line and returns its exit status.
func Execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(append([]string{}, args...)) // Nil would make cobra read os.Args.
	err := root.ExecuteContext(ctx)
	if errors.Is(err, context.Canceled) {
		fmt.Fprintln(stderr, "interrupted")
	} else if err != nil && err.Error() != "" {
		fmt.Fprintln(stderr, printable(err.Error()))
	}
	return statusOf(err)
}

func statusOf(err error) int {
	own, hasOwn := errors.AsType[*statusError](err)
	fault, fromEngine := errors.AsType[*engine.Error](err)
	switch {
	case err == nil:
		return statusDone
	case hasOwn:
		return own.status
	case errors.Is(err, context.Canceled):
		return statusInterrupted
	case errors.Is(err, analysis.ErrNoSolution):
		return statusCheckFailed
	case fromEngine && fault.Kind != engine.Invalid:
		return statusCannotGoOn
	}
	return statusBadInput
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "pinion",
		Short: "Simulate mechanisms and find their loads",
		Long: `Pinion simulates a mechanism described in a TOML scene, and finds its motion, its
bearing loads and its balance. SCENE is a file, or the name of a built-in scene.

Exit status: 0 done; 1 a check failed, or a search found nothing; 2 the input is
wrong; 3 the mechanism cannot be assembled or cannot go on; 130 interrupted.`,
		Example: `  pinion list
  pinion run dvdm --set "R3=0.49"
  pinion view dvdm`,
		Version:      programVersion(),
		SilenceUsage: true, SilenceErrors: true,
	}
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetVersionTemplate("pinion {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see \"%s --help\"", err, cmd.CommandPath())
	})
	root.AddCommand(
		a.runCommand(), a.checkCommand(), a.viewCommand(), a.renderCommand(), a.reportCommand(),
		a.loadsCommand(), a.ordersCommand(), a.modesCommand(), a.responseCommand(),
		a.balanceCommand(), a.trialsCommand(), a.sweepCommand(), a.solveCommand(), a.fitCommand(),
		a.listCommand(), a.newCommand(), a.schemaCommand(),
	)
	return root
}

func programVersion() string {
	if info, ok := debug.ReadBuildInfo(); version == "" && ok {
		return info.Main.Version
	}
	return version
}
