package cli

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/analysis"
	"github.com/pinion-mbd/pinion/engine"
	"github.com/pinion-mbd/pinion/internal/base/units"
	"github.com/pinion-mbd/pinion/scenes"
)

type checkJSON struct {
	Freedoms  int            `json:"freedoms"`
	Driven    int            `json:"driven"`
	Redundant int            `json:"redundant"`
	Loops     int            `json:"loops"`
	Params    object[number] `json:"params"`
	Bodies    []bodyJSON     `json:"bodies"`
	FourBars  []fourBarJSON  `json:"four_bars"`
	Channels  object[string] `json:"channels"`
	Warnings  []string       `json:"warnings"`
	Notes     []string       `json:"notes"`
}

type bodyJSON struct {
	Name    string   `json:"name"`
	Mass    number   `json:"mass"`
	Com     []number `json:"com"`
	Inertia []number `json:"inertia"`
}

type fourBarJSON struct {
	Links        []string `json:"links"`
	Lengths      []number `json:"lengths"`
	Class        string   `json:"class"`
	Transmission number   `json:"least_transmission_angle"`
}

func (a *app) checkCommand() *cobra.Command {
	var flags sceneFlags
	var output outputFlags
	cmd := &cobra.Command{
		Use:   "check SCENE",
		Short: "Validate and assemble, and print the freedoms, redundancy, masses and channels",
		Example: `  pinion check dvdm
  pinion check my-linkage.toml --set "throw=120 mm"`,
		RunE: func(_ *cobra.Command, args []string) error {
			_, scene, err := flags.open(args[0])
			if err != nil {
				return err
			}
			sim, err := scene.Model.Start(scene.Options())
			if err != nil {
				return scene.Locate(err)
			}
			document := newCheckJSON(scene, sim)
			return a.answer(output, document, func(p *page) { describeCheck(p, scene, document) })
		},
	}
	flags.register(cmd)
	output.register(cmd)
	return cmd
}

func newCheckJSON(scene *scenes.Scene, sim *engine.Simulation) checkJSON {
	model := scene.Model
	document := checkJSON{
		Freedoms: sim.Stats().Freedoms, Driven: sim.Stats().Driven, Redundant: sim.Stats().Redundant, Loops: len(model.Loops()), Params: paramsJSON(scene.Params),
		Warnings: orEmpty(slices.Concat(scene.Warnings, sim.Warnings())), Notes: orEmpty(scene.Notes),
		Bodies: each(wholeBodies(model), func(body engine.BodyDef) bodyJSON {
			at, m := body.Mass.Centre, body.Mass.Inertia
			return bodyJSON{body.Name, number(body.Mass.Mass), numbers(at.X, at.Y, at.Z), numbers(m[0].X, m[1].Y, m[2].Z, m[0].Y, m[0].Z, m[1].Z)}
		}),
		FourBars: each(analysis.FourBars(model), func(bar analysis.FourBar) fourBarJSON {
			return fourBarJSON{[]string{"ground", bar.Input, bar.Coupler, bar.Output}, numbers(bar.Lengths[:]...), bar.Class, number(bar.Transmission)}
		}),
	}
	for _, channel := range model.Channels() {
		document.Channels.add(channel.Name, channel.Unit)
	}
	for _, body := range model.Loose() {
		if model.Bodies()[body].Inner {
			continue
		}
		name := model.Bodies()[body].Name
		document.Notes = append(document.Notes, scene.Locate(&engine.Error{Parts: []string{name},
			Message: fmt.Sprintf("the body %s is loose: no joint or contact ties it to the ground; add one, unless it is meant to fly", name)}).Error())
	}
	return document
}

// wholeBodies lists those but the ground, with the mass of each beam's pieces added up.
func wholeBodies(model *engine.Model) (whole []engine.BodyDef) {
	for _, def := range model.Bodies()[1:] {
		if last := len(whole) - 1; def.Inner && last >= 0 {
			whole[last].Mass = whole[last].Mass.Plus(def.Mass)
		} else {
			whole = append(whole, def)
		}
	}
	return whole
}

func outerJoints(model *engine.Model) (count int) {
	for _, def := range model.Joints() {
		if !def.Inner {
			count++
		}
	}
	return count
}

func paramsJSON(params []scenes.Param) (values object[number]) {
	for _, param := range params {
		values.add(param.Name, number(param.Value))
	}
	return values
}

func describeCheck(p *page, scene *scenes.Scene, document checkJSON) {
	p.line("%s", scene.Title)
	p.line("It assembles: %s, %s, %s; %s, %s", counted(len(document.Bodies), "body"), counted(outerJoints(scene.Model), "joint"),
		counted(document.Loops, "loop"), freedoms(engine.Stats{Freedoms: document.Freedoms, Driven: document.Driven}), counted(document.Redundant, "redundant constraint"))
	p.table("Parameters", nil, each(scene.Params, func(param scenes.Param) []string {
		if param.Derived {
			param.About = strings.TrimSpace(param.About + " (follows from the others)")
		}
		return []string{param.Name, param.Format(param.Value), param.About}
	}))
	describeBodies(p, document.Bodies)
	p.table("Four-bar linkages", []string{"input, coupler, output", "Grashof class", "least transmission angle"},
		each(document.FourBars, func(bar fourBarJSON) []string {
			return []string{strings.Join(bar.Links[1:], ", "), bar.Class, units.Format(float64(bar.Transmission), "rad")}
		}))
	describeChannels(p, each(document.Channels, func(m member[string]) string { return m.name }))
	p.list("Warnings", document.Warnings)
	p.list("Notes", document.Notes)
}

func describeBodies(p *page, all []bodyJSON) {
	total := 0.0
	for _, body := range all {
		total += float64(body.Mass)
	}
	kept, labels := worstCopies(all, func(b bodyJSON) string { return b.Name }, func(b bodyJSON) float64 { return float64(b.Mass) })
	var rows [][]string
	for i, body := range kept {
		inertia := float64(body.Inertia[0] + body.Inertia[1] + body.Inertia[2])
		rows = append(rows, []string{
			labels[i], units.Format(float64(body.Mass), "kg"),
			strings.Join(each(body.Com, func(x number) string { return beside(float64(x), 0, "m") }), ", "),
			beside(float64(body.Inertia[2]), inertia, "kg*m^2"),
		})
	}
	p.table("Masses", []string{"body", "mass", "centre of mass", "inertia about z"}, append(rows, []string{"all", units.Format(total, "kg"), "", ""}))
}

// describeChannels lists each set of quantities once, under all the parts that have it.
func describeChannels(p *page, names []string) {
	var owners []string
	quantities := map[string][]string{}
	for _, name := range names {
		owner, quantity := "", name
		if dot := strings.LastIndexByte(name, '.'); dot >= 0 {
			owner, quantity = copyIndex.ReplaceAllString(name[:dot], "[n]"), name[dot:]
		}
		if quantities[owner] == nil {
			owners = append(owners, owner)
		}
		if !slices.Contains(quantities[owner], quantity) {
			quantities[owner] = append(quantities[owner], quantity)
		}
	}
	var sets []string
	holders := map[string][]string{}
	for _, owner := range owners {
		set := strings.Join(quantities[owner], " ")
		if holders[set] == nil {
			sets = append(sets, set)
		}
		holders[set] = append(holders[set], cmp.Or(owner, "signals and states"))
	}
	p.line("\nChannels")
	for _, set := range sets {
		p.wrapped("  ", strings.Fields(strings.Join(holders[set], ", ")))
		p.wrapped("      ", strings.Fields(set))
	}
}
