package cli

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/pinion-mbd/pinion/internal/base/safefile"
	"github.com/pinion-mbd/pinion/scenes"
)

// starterScene is what "pinion new" copies when it is given a name of the user's own.
const starterScene = "four-bar"

func (a *app) listCommand() *cobra.Command {
	var output outputFlags
	cmd := &cobra.Command{
		Use:     "list",
		Short:   "List the built-in scenes",
		Example: "  pinion list",
		Args:    cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error {
			var document struct {
				Scenes object[string] `json:"scenes"`
			}
			for _, builtin := range scenes.Builtins() {
				document.Scenes.add(builtin.Name, builtin.Title)
			}
			return a.answer(output, document, func(p *page) {
				p.table("Built-in scenes", nil, each(document.Scenes, func(m member[string]) []string { return []string{m.name, m.value} }))
				p.line("\nRun one with \"pinion run NAME\", or copy it with \"pinion new NAME\".")
			})
		},
	}
	output.register(cmd)
	return cmd
}

func (a *app) newCommand() *cobra.Command {
	var from, path string
	cmd := &cobra.Command{
		Use:   "new NAME",
		Short: "Copy a built-in scene to NAME.toml, to start from",
		Long: `Copy a built-in scene to NAME.toml, to start from. If NAME is not that of a built-in
scene, the copy is of ` + starterScene + `, or of the scene that --from names.`,
		Example: `  pinion new dvdm
  pinion new my-engine --from kopelrot`,
		ValidArgsFunction: completeScene,
		RunE: func(_ *cobra.Command, args []string) error {
			if len(args) != 1 {
				return errors.New("pinion new needs one name: that of a built-in scene, or one for a scene of your own")
			}
			return a.copyScene(args[0], from, path)
		},
	}
	cmd.Flags().StringVar(&from, "from", "", "the built-in `scene` to copy")
	cmd.Flags().StringVarP(&path, "output", "o", "", "write to this `file` in place of NAME.toml; - is standard output")
	return cmd
}

func (a *app) copyScene(name, from, path string) error {
	name = strings.TrimSuffix(name, ".toml")
	builtins := scenes.Builtins()
	names := each(builtins, func(b scenes.Builtin) string { return b.Name })
	if from == "" {
		if from = filepath.Base(name); !slices.Contains(names, from) {
			from = starterScene
		}
	}
	i := slices.Index(names, from)
	if i < 0 {
		return fmt.Errorf("there is no built-in scene %q; give --from one of: %s", from, strings.Join(names, ", "))
	}
	if path == "" {
		path = name + ".toml"
	}
	if _, err := os.Lstat(path); err == nil && !safefile.IsStream(path) {
		return fmt.Errorf("%s: the file exists already; choose another name, or remove it", path)
	}
	if err := a.writeText(path, builtins[i].Text); err != nil || safefile.IsStream(path) {
		return err
	}
	return a.writeText(safefile.Stdout, fmt.Sprintf("Wrote %s, a copy of %s. Try: pinion run %[1]s\n", path, from))
}

func (a *app) writeText(path, text string) error {
	return safefile.Write(path, a.stdout, func(w io.Writer) error {
		_, err := io.WriteString(w, text)
		return err
	})
}

func (a *app) schemaCommand() *cobra.Command {
	var path string
	cmd := &cobra.Command{
		Use:     "schema",
		Short:   "Print the JSON Schema of scenes, for editors to complete and check them",
		Example: "  pinion schema -o pinion.schema.json",
		Args:    cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
		RunE: func(*cobra.Command, []string) error { return a.writeText(path, string(scenes.Schema())) },
	}
	cmd.Flags().StringVarP(&path, "output", "o", safefile.Stdout, "write to this `file`")
	return cmd
}
