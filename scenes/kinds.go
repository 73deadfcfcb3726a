package scenes

import (
	"cmp"
	"slices"

	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

// A kind is a kind of part. To add one, describe it in a file read_KIND.go and list it in init below.
type kind struct {
	name, about string
	form        *form
	naming      naming
	// read makes the engine's part. It is nil for the kinds that the loader itself sees to.
	read    func(reader) engine.Part
	isJoint bool
	// isMount marks a kind that carries bodies without being a joint.
	isMount bool
	// freedoms lists those of a joint.
	freedoms []freedom
}

var commonKeys = []key{
	{name: "only_if", form: conditionForm, about: "A constant condition. Where it fails, the part is left out"},
	{name: "about", form: textForm, about: "A remark for readers"},
}

func partOf(groups ...[]key) *form { return tableOf(slices.Concat(groups...), commonKeys) }

var (
	kinds     []*kind
	kindNamed = map[string]*kind{}
	sceneForm *form
)

// init ties the knots that initialisers cannot: scenes hold repeats, and repeats hold the parts of scenes.
func init() {
	kinds = []*kind{
		bodyKind, beamKind,
		revoluteKind, prismaticKind, weldKind, cylindricalKind, screwKind, slotKind, sphericalKind, universalKind, planarKind,
		driveKind, loadKind, springKind, bushingKind, rodKind, gearKind, rackKind, beltKind, couplingKind,
		clutchKind, faceKind, contactKind, vbeltKind,
		tableKind, signalKind, stateKind, repeatKind, includeKind,
	}
	repeatKind.form = &form{}
	contents := slices.Clone(contentKeys)
	for _, k := range kinds {
		kindNamed[k.name] = k
		example := "[" + k.name + ".NAME]"
		contents = append(contents, key{name: k.name, form: entriesOf(k.form, k.naming, "a table for each part", example), about: k.about})
	}
	*repeatKind.form = *partOf(repeatKeys, contents)
	sceneForm = tableOf(sceneKeys, contents)
	for _, k := range kinds {
		k.form.name = k.name
	}
}

// contentKeys are what a scene and a repeat may both hold, beside parts.
var contentKeys = []key{
	{name: "params", form: entriesOf(paramForm, expressionNames, "named values", `speed = "300 rpm" under [params]`), unit: varies, about: "Parameters"},
	{name: "ground", form: geometryForm, about: "The ground's `points` and `shapes`"},
	{name: "on", form: entriesOf(geometryForm, referenceNames, "a table for each body", "[on.hub]"), about: "More `points` and `shapes` for a body that is defined elsewhere"},
}

var sceneKeys = []key{
	{name: "format", form: &form{about: "a whole number", kinds: tomltree.Number}, fallback: "1", about: "The version of the scene format"},
	{name: "title", form: textForm, about: "The title"},
	{name: "gravity", form: vectorForm, unit: "m/s^2", fallback: "[0, 0, 0]", about: "The acceleration of gravity"},
	{name: "run", about: "How long and how finely to run", form: tableOf([]key{
		{name: "duration", form: valueForm, unit: "s", bound: notNegative, fallback: `"1 s"`, about: "The length of a run"},
		{name: "sample", form: valueForm, unit: "s", bound: positive, about: "The interval of the output. Measures do not depend on it"},
		{name: "tolerance", form: valueForm, bound: positive, fallback: "1e-8", about: "The solver's relative error in a step, from 1e-13 to 0.1"},
		{name: "start", form: choiceOf(startNames...), fallback: `"assembly"`, about: "The state that a run begins in: as assembled, the stable balance of the forces, or the one that `duration` brings back"},
		{name: "max_step", form: valueForm, unit: "s", bound: positive, about: "The longest step, for a load so brief and smooth that a step could pass over it"},
	})},
	{name: "measure", form: entriesOf(measureForm, plainNames, "named expressions", `peak = "max(main.radial)" under [measure]`), unit: varies, about: "Numbers that describe a run"},
	{name: "check", form: entriesOf(checkForm, plainNames, "named conditions", `holds = "peak < 2 kN" under [check]`), about: "Conditions that a run should meet"},
	{name: "view", form: viewForm, about: "How the scene is first shown"},
}

// startNames is by engine.StartKind.
var startNames = []string{"assembly", "equilibrium", "periodic"}

const leastTolerance, mostTolerance = engine.LeastTolerance, engine.MostTolerance

func (l *loader) readRun(scene *Scene) {
	top := l.root.reader()
	scene.Title = cmp.Or(top.get("title").text(), scene.Name)
	l.builder.SetGravity(top.get("gravity").vector())
	run := top.get("run")
	scene.Duration, scene.Sample, scene.Tolerance = run.get("duration").number(), run.get("sample").number(), run.get("tolerance").number()
	scene.Start = engine.StartKind(max(0, slices.Index(startNames, run.get("start").text())))
	if longest := run.get("max_step").number(); longest > 0 && scene.Duration/longest > maxSamples {
		run.get("max_step").failf("that makes more than the limit of %d steps: make it %s or longer", maxSamples, units.Format(scene.Duration/maxSamples, "s"))
	} else if longest > 0 {
		l.builder.LimitStep(longest)
	}
	if scene.Sample > 0 && scene.Duration/scene.Sample > maxSamples {
		run.get("sample").failf("that makes more than the limit of %d samples: make it %s or longer", maxSamples, units.Format(scene.Duration/maxSamples, "s"))
	}
	if scene.Tolerance > 0 && (scene.Tolerance < leastTolerance || scene.Tolerance > mostTolerance) {
		run.get("tolerance").failf("%g is out of range: give one from %g to %g", scene.Tolerance, leastTolerance, mostTolerance)
	}
}
