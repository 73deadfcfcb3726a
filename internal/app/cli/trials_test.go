package cli

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

const twoPlaneTrials = `run,plane,weight [g],angle [deg],A [um],A phase [deg],B [um],B phase [deg]
as found,,,,170,112,53,78
first,1,1.15,0,235,94,58,68
second,2,1.15,0,189,115,77,104
`

// The last two are from the tests of hsbalance, and from Feese and Grazier (2004).
func TestTrialsMatchPublishedCases(t *testing.T) {
	t.Chdir(t.TempDir())
	for text, want := range map[string][][2]float64{
		"plane,weight [g],angle [deg],A,A phase [deg]\n,,,3.4,116\nfan,2,0,1.8,42\n":              {{2.0117, 329.21}},
		"plane;weight [g];angle [deg];A;A phase [deg]\n;;;3,4;116\nfan;2;0;1,8;42\n":              {{2.0117, 329.21}},
		"run,plane,weight [g],angle [deg],A,A phase [deg]\nRun-out,,,,1,0\n,,,,5,0\n,p,2,0,3,0\n": {{4, 0}},
		twoPlaneTrials: {{1.9558, 237.44}, {1.0734, 121.09}},
		`plane,weight [g],angle [deg],left,a,a phase [deg],b,b phase [deg],c,c phase [deg],d,d phase [deg]
,,,,0.68,32,0.56,86,1.94,231,2.07,335
1,11.1,35,on,1.31,1,1.25,75,0.93,251,1,342
2,3.7,135,off,0.54,9,0.52,75,0.81,196,0.9,296
`: {{15.3298, 2.90}, {6.6169, 112.87}},
	} {
		putText(t, "t.csv", text)
		got := pinionJSON[trialsJSON](t, 0, "trials", "t.csv", "--csv", "w.csv")
		rows := parseCSV(t, readText(t, "w.csv"))
		for i, weight := range want {
			exact := cmplx.Rect(weight[0]/1000, weight[1]*math.Pi/180)
			wantNear(t, "relative error", cmplx.Abs(cmplx.Rect(float64(got.Planes[i].Weight.Size), float64(got.Planes[i].Weight.Angle))/exact-1), 0, 2e-4)
			wantNear(t, "relative error in CSV", cmplx.Abs(cmplx.Rect(cellValue(rows[i+1][1]), cellValue(rows[i+1][2]))/exact-1), 0, 2e-4)
		}
	}
}

func TestTrialMistakesNameTheirLine(t *testing.T) {
	t.Chdir(t.TempDir())
	for _, c := range [][3]string{
		{"plane,", "place,", `t.csv:1: the header lacks "plane"`},
		{"angle [deg]", "angle", `t.csv:1: column "angle" needs the unit`},
		{"B phase", "C phase", `t.csv:1: column 7, "B", is repeated or not known`},
		{"B [um]", "B [mm]", "t.csv:1: the probes A and B have different units"},
		{"run,", "left,", `t.csv:3: the column "left" has "first"`},
		{"235,94", "235,", `t.csv:3: only one of "A" and "A phase"`},
		{"235,94", ",", "t.csv:3: the probe A has no reading"},
		{"235,94", "-235,94", `t.csv:3: "A" is negative`},
		{"235,94", "1e300,94", "t.csv:3: a reading of this trial is missing or out of range"},
		{"first,1", "first,", "t.csv:3: a trial needs a plane"},
		{"first,1,1.15,0", "slow,,,", "t.csv:3: a second row has no trial weight"},
		{"as found", "run-out", "t.csv: no row gives the machine as found"},
		{"235,94,58,68", "170,112,53,78", "t.csv:3: this trial weight changed no reading"},
		{"189,115,77,104", "235,94,58,68", "t.csv:4: the probes cannot tell plane 2"},
		{"second", "third,3,1,0,1,2,3,4\nsecond", "t.csv: 3 planes cannot be settled"},
	} {
		putText(t, "t.csv", strings.Replace(twoPlaneTrials, c[0], c[1], 1))
		_, errs := pinion(t, 2, "trials", "t.csv")
		wantText(t, errs, c[2])
	}
	putText(t, "t.csv", twoPlaneTrials)
	_, errs := pinion(t, 2, "trials", "t.csv", "--planes", "1,9")
	wantText(t, errs, `no trial was in a plane "9"`)
	got := pinionJSON[trialsJSON](t, 0, "trials", "t.csv", "--planes", "1")
	if got.Planes[0].Weight.Size == 0 || got.Planes[1].Weight.Size != 0 || got.Probes[1].After.Size < 1 {
		t.Errorf("one plane gives %+v", got)
	}
}
