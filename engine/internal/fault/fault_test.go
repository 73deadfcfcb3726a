package fault_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/fault"
)

func TestStoppedIsAnErrorOfARunAndNotOfAssembly(t *testing.T) {
	err := fault.Stopped(1.5, []string{"cam", "follower"}, "%s lifts by %g mm", "follower", 0.25)
	if err.Error() != "follower lifts by 0.25 mm" || err.Time != 1.5 || !slices.Equal(err.Parts, []string{"cam", "follower"}) || err.Unassembled || err.Posed {
		t.Errorf("got %#v", err)
	}
}

func TestListedReadsAsProseAndCountsWhatItLeavesOut(t *testing.T) {
	alphabet := strings.Split("abcdefghijklmnopqrstuvwxyz", "")
	for count, want := range map[int]string{
		0:  "",
		1:  "a",
		2:  "a and b",
		3:  "a, b and c",
		12: "a, b, c, d, e, f, g, h, i, j, k and l",
		13: "a, b, c, d, e, f, g, h, i, j and 3 more",
		26: "a, b, c, d, e, f, g, h, i, j and 16 more",
	} {
		if got := fault.Listed(alphabet[:count]); got != want {
			t.Errorf("%d names: got %q, want %q", count, got, want)
		}
	}
}

// Callers put the likeliest culprit first, and pass lists that belong to the model.
func TestDistinctKeepsTheOrderAndLeavesItsArgumentAlone(t *testing.T) {
	names := []string{"motor", "motor", "crank", "motor", "belt", "crank"}
	before := slices.Clone(names)
	if got, want := fault.Distinct(names), []string{"motor", "crank", "belt"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
	if !slices.Equal(names, before) {
		t.Errorf("the argument has become %q", names)
	}
}
