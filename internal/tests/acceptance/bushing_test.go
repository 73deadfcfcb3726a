package acceptance

import (
	"math"
	"testing"

	"github.com/pinion-mbd/pinion/analysis"
)

func TestBushingIsLinearThroughLargeTurns(t *testing.T) {
	// A torsion pendulum of 10 rad/s that swings to 2.8 rad about a slanting axis.
	const pendulum = `run.duration = 0.4
bushing.mount = { between = ["ground", "ball"], stiffness = 1e3, turn_stiffness = 100 }
[body.ball]
mass = 1
inertia = [1, 1, 1]
`
	quiet(t, meets(t, pendulum+"start.omega = ['16.8 rad/s', 0, '22.4 rad/s']", 1e-4, figures{
		"final(ball.wx)": 16.8 * math.Cos(4), "final(mount.mz)": -224 * math.Sin(4), "min(mount.mx)": -168}))
	_, err := analysis.Run(t.Context(), written(t, pendulum+"start.omega = [0, 0, '40 rad/s']"), analysis.Options{})
	if err == nil {
		t.Fatal("it winds past half a turn")
	}
	mentions(t, []string{err.Error()}, "mount", "half a turn", "turn_stiffness")
}

func TestTumblingOnABushingKeepsEnergyAndMomentum(t *testing.T) {
	quiet(t, meets(t, `run.duration = 1
body.a = { mass = 2, inertia = [1, 2, 2.5], points.p = [0.2, 0.1, 0], start = { at = [0, 0, 0], omega = ['8 rad/s', '-11 rad/s', '5 rad/s'] } }
body.b = { mass = 3, inertia = [2, 1.5, 1], points.p = [0, 0.1, -0.3], start.omega = ['-9 rad/s', '3 rad/s', '7 rad/s'] }
bushing.mount = { between = ["a.p", "b.p"], stiffness = [100, 300, 700], turn_stiffness = [60, 100, 170] }`, 1e-4, figures{
		"max(abs(energy.error))": 0, "max(abs(energy.work))": 0, "max(hypot(shaking.mx, shaking.my) + abs(shaking.mz))": 0, "at(energy.potential, 0 s)": 0}))
}

func TestBodyAssemblesWhereItsBushingsAreSlack(t *testing.T) {
	// The seats are the feet, turned by a quarter and moved to (1, 2, 3).
	quiet(t, meets(t, `run.duration = 0.01
ground.points = { a = [1, 2.3, 3], b = [1, 1.7, 3], c = [0.8, 2, 3.1] }
body.block = { mass = 10, inertia = [1, 1, 1], points = { a = [0.3, 0], b = [-0.3, 0], c = [0, 0.2, 0.1] } }
bushing.a = { between = ["ground.a", "block.a"], stiffness = 1e5 }
bushing.b = { between = ["ground.b", "block.b"], stiffness = [1e5, 0, 1e5] }
bushing.c = { between = ["block.c", "ground.c"], stiffness = 1e5 }`, 1e-7, figures{
		"final(block.x)": 1, "final(block.y)": 2, "final(block.z)": 3, "final(block.angle)": math.Pi / 2}))
}

func TestBushingIsInTheLoadTable(t *testing.T) {
	table, err := analysis.Loads(t.Context(), written(t, balanced+`gravity = [0, -10, 2]
body.block = { mass = 10, com = [0, 0, 0.1], inertia = [1, 1, 1] }
bushing.mount = { between = ["ground", "block"], stiffness = 1e6, turn_stiffness = 1e8 }`), analysis.LoadOptions{Polar: true})
	if err != nil || len(table.Bearings) != 1 {
		t.Fatal(table, err)
	}
	if b := table.Bearings[0]; b.Kind != "bushing" || b.Duty != nil || math.Abs(b.Radial.Peak-100)+math.Abs(b.Axial.Peak-20)+math.Abs(b.Tilt-10) > 1e-4 {
		t.Errorf("its loads are %+v", b)
	}
}

func TestBushingsDamperHeats(t *testing.T) {
	quiet(t, meets(t, `run.duration = 3
body.block = { mass = 2, inertia = [1, 1, 1], start = { velocity = [1, 2, 2], omega = ['2 rad/s', 0, 0] } }
bushing.mount = { between = ["ground", "block"], stiffness = 200, damping = 20, turn_damping = 10 }`, 1e-6, figures{"final(mount.heat)": 9 + 2}))
}
