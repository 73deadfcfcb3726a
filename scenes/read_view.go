package scenes

import (
	"slices"
	"strings"

	"github.com/pinion-mbd/pinion/internal/base/spelling"
	"github.com/pinion-mbd/pinion/internal/input/expr"
	"github.com/pinion-mbd/pinion/internal/input/tomltree"
)

var viewNames = []string{"front", "side", "top", "iso"}

var viewForm = tableOf([]key{
	{name: "views", form: listOf(nameForm, 1, 2, "one or two names", `["front", "section:shaft"]`),
		about: "`front`, `side`, `top`, `iso`; or, turning with a revolute, `section:JOINT` through its axis or `end:JOINT` along it"},
	{name: "plots", form: listOf(listOf(nameForm, 1, 0, "", `"shaft.velocity"`).or(tomltree.String, "a channel, or a list of them"), 0, 0,
		"a list of channels", `["shaft.radial", ["input.velocity", "output.velocity"]]`), about: "The charts. An inner list shares one chart"},
	{name: "trace", form: namesForm, about: "Points whose paths are drawn"},
	{name: "forces", form: namesForm, about: "Joints and bushings that get force arrows"},
	{name: "hide", form: namesForm, about: "Bodies that are not drawn"},
	{name: "speed", form: valueForm, bound: positive, about: "Simulated seconds for each second of playing"},
	{name: "magnify", form: valueForm, bound: positive, about: "How many times their true size deflections are drawn. By default, a round factor that shows the greatest"},
})

func (l *loader) readView(scene *Scene) {
	r := l.root.reader().get("view")
	scene.View = View{
		Views: mapped(r.get("views"), readViewName), Plots: mapped(r.get("plots"), readPlot),
		Trace: mapped(r.get("trace"), readPointName), Hide: mapped(r.get("hide"), readBodyName),
		Forces: mapped(r.get("forces"), func(r reader) string { return readJointName(r, r.text(), bearsLoad) }),
		Speed:  r.get("speed").number(), Magnify: r.get("magnify").number(),
	}
}

// mapped reads each element of a list. An empty list differs from none, as it turns a default off.
func mapped[T any](list reader, read func(reader) T) []T {
	if list.node == nil {
		return nil
	}
	all := []T{}
	for _, r := range list.items() {
		all = append(all, read(r))
	}
	return all
}

func readViewName(r reader) string {
	if kind, joint, turns := strings.Cut(r.text(), ":"); turns && (kind == "section" || kind == "end") {
		return kind + ":" + readJointName(r, joint, isJoint)
	}
	if !slices.Contains(viewNames, r.text()) {
		r.failf("%q is not a view: %s", clipped(r.text()), spelling.Advice(r.text(), append(slices.Clone(viewNames), "section:JOINT", "end:JOINT"), ""))
	}
	return r.text()
}

func bearsLoad(p *part) bool { return isJoint(p) || p.kind == bushingKind }

func readJointName(r reader, name string, wanted func(*part) bool) string {
	joint, at, err := r.scope.find(name, "joint", wanted)
	if err != nil {
		r.fail(err)
		return ""
	}
	if at.rest != "" {
		r.failf("a whole joint is needed here: leave out %q", "."+clipped(at.rest))
	}
	return joint.name
}

func readBodyName(r reader) string {
	b, err := r.scope.wholeBody(r.text())
	if err != nil {
		r.fail(err)
		return ""
	}
	return b.host.part.name
}

func readPointName(r reader) string {
	b, at := r.findBody()
	if b == nil {
		return ""
	}
	if _, err := b.point(at.from, at.rest); err != nil {
		r.fail(err)
	}
	return strings.TrimSuffix(b.host.part.name+"."+b.label(at.rest), ".")
}

// readPlot checks the channels of one chart. Scene.Channel takes each of them.
func readPlot(r reader) []string {
	read := func(r reader) string {
		if _, found := r.scope.loader.channels.Channel(r.text()); !found {
			r.value(expr.InOutput)
		}
		return r.text()
	}
	if r.is(tomltree.String) {
		return []string{read(r)}
	}
	return mapped(r, read)
}
