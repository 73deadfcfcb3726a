package journal_test

import (
	"slices"
	"testing"

	"github.com/pinion-mbd/pinion/engine/internal/journal"
)

func TestEventsAreKeptInOrderAndOnceEach(t *testing.T) {
	j := journal.New()
	want := []journal.Event{
		{Time: 1, Kind: journal.Impact, Part: "stop"},
		{Time: 1, Kind: journal.Touch, Part: "stop"},
		{Time: 1, Kind: journal.Impact, Part: "cam"},
		{Time: 2, Kind: journal.Impact, Part: "stop"},
	}
	for _, event := range slices.Concat(want, want) {
		j.Report(event.Time, event.Kind, event.Part)
	}
	if !slices.Equal(j.Events, want) {
		t.Errorf("got %v, want %v", j.Events, want)
	}
}

func TestDoubtsAddUpByPart(t *testing.T) {
	j := journal.New()
	j.Doubt(journal.Struck, "pin", "rod")
	j.Doubt(journal.NearSingular, "pin")
	j.Indeterminate["rod"] = true
	for part, want := range map[string]journal.Doubt{
		"pin": journal.Struck | journal.NearSingular, "rod": journal.Struck | journal.Indeterminate, "belt": 0,
	} {
		if got := j.Doubts(part); got != want {
			t.Errorf("%s: got %04b, want %04b", part, got, want)
		}
	}
}

func TestBeginStepForgetsOnlyWhatConcernedTheLastStep(t *testing.T) {
	j := journal.New()
	j.Report(1, journal.Slip, "clutch")
	j.Doubt(journal.Struck, "clutch")
	j.Indeterminate["clutch"] = true
	j.IsNews(journal.Indeterminate, []string{"clutch"})
	j.Warn("%d brakes share a load", 2)
	j.BeginStep()
	if len(j.Events) > 0 || j.Doubts("clutch") != journal.Indeterminate {
		t.Errorf("the events are %v and the doubts %04b", j.Events, j.Doubts("clutch"))
	}
	if !slices.Equal(j.Warnings, []string{"2 brakes share a load"}) || j.IsNews(journal.Indeterminate, []string{"clutch"}) {
		t.Errorf("a warning is forgotten: the list is %q", j.Warnings)
	}
}

func TestEachDoubtOfEachPartIsNewsOnce(t *testing.T) {
	j := journal.New()
	for k, ask := range []struct {
		doubt journal.Doubt
		parts []string
		news  bool
	}{
		{journal.Indeterminate, nil, false},
		{journal.Indeterminate, []string{"pin", "rod"}, true},
		{journal.Indeterminate, []string{"rod"}, false},
		{journal.Indeterminate, []string{"belt", "rod"}, true},
		{journal.NearSingular, []string{"rod"}, true},
		{journal.Indeterminate, []string{"pin", "rod", "belt"}, false},
	} {
		if got := j.IsNews(ask.doubt, ask.parts); got != ask.news {
			t.Errorf("call %d, of %q: got %t", k, ask.parts, got)
		}
	}
}
