package released

import (
	"fmt"
	"go/ast"
	"go/constant"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"strings"
	"testing"
)

// stubSuffix keeps tools that rename Go identifiers away from the record.
const stubSuffix = ".go.txt"

// A stubber writes the exported declarations of packages as Go source, with the module's other types that they mention.
type stubber struct {
	seen    map[types.Object]bool
	pending []types.Object
	files   map[string]*stub
}

type stub struct {
	pkg     *types.Package
	imports map[string]string
	body    strings.Builder
}

// stubs returns the source of each package, under the name of its file.
func stubs(t *testing.T, packages []*types.Package) map[string][]byte {
	t.Helper()
	s := stubber{seen: map[types.Object]bool{}, files: map[string]*stub{}}
	for _, pkg := range packages {
		for _, name := range pkg.Scope().Names() {
			if token.IsExported(name) {
				s.need(pkg.Scope().Lookup(name))
			}
		}
	}
	for len(s.pending) > 0 {
		next := s.pending[0]
		s.pending = s.pending[1:]
		s.declare(next)
	}
	sources := map[string][]byte{}
	for path, file := range s.files {
		source := "package " + file.pkg.Name() + "\n\n"
		for _, imported := range sortedKeys(file.imports) {
			source += fmt.Sprintf("import %s %q\n", file.imports[imported], imported)
		}
		sources[strings.TrimPrefix(path, module+"/")+stubSuffix] = must(format.Source([]byte(source + file.body.String())))(t)
	}
	return sources
}

func (s *stubber) need(object types.Object) {
	if object.Pkg() != nil && isOwn(object.Pkg().Path()) && !s.seen[object] {
		s.seen[object], s.pending = true, append(s.pending, object)
	}
}

func (s *stubber) declare(object types.Object) {
	pkg := object.Pkg()
	if s.files[pkg.Path()] == nil {
		s.files[pkg.Path()] = &stub{pkg: pkg, imports: map[string]string{}}
	}
	file := s.files[pkg.Path()]
	var text string
	switch object := object.(type) {
	case *types.Const:
		kind := ""
		if basic, isBasic := object.Type().(*types.Basic); !isBasic || basic.Info()&types.IsUntyped == 0 {
			kind = s.spell(file, object.Type())
		}
		text = fmt.Sprintf("const %s %s = %s", object.Name(), kind, literal(object.Val()))
	case *types.Var:
		text = fmt.Sprintf("var %s %s", object.Name(), s.spell(file, object.Type()))
	case *types.Func:
		text = "func " + s.function(file, object)
	case *types.TypeName:
		text = s.typeDeclaration(file, object)
	}
	file.body.WriteString("\n" + text + "\n")
}

// literal writes a constant exactly. A fraction needs its point, or it would be a division of whole numbers.
func literal(value constant.Value) string {
	if value.Kind() == constant.Float {
		return constant.Num(value).ExactString() + ".0 / " + constant.Denom(value).ExactString()
	}
	return value.ExactString()
}

func (s *stubber) function(file *stub, f *types.Func) string {
	return f.Name() + strings.TrimPrefix(s.spell(file, f.Type()), "func")
}

func (s *stubber) typeDeclaration(file *stub, name *types.TypeName) string {
	named, defined := name.Type().(*types.Named)
	if !defined {
		return fmt.Sprintf("type %s = %s", s.spell(file, name.Type()), s.spell(file, types.Unalias(name.Type())))
	}
	text := "type " + s.spell(file, named) + " "
	if fields, isStruct := named.Underlying().(*types.Struct); isStruct {
		text += s.structure(file, fields)
	} else {
		text += s.spell(file, named.Underlying())
	}
	// Unexported methods count where they satisfy a closed interface.
	for method := range named.Methods() {
		if method.Exported() || closesAnInterface(method) {
			text += fmt.Sprintf("\nfunc (%s) %s", s.spell(file, method.Signature().Recv().Type()), s.function(file, method))
		}
	}
	return text
}

func closesAnInterface(method *types.Func) bool {
	scope := method.Pkg().Scope()
	for _, name := range scope.Names() {
		if methods, isInterface := scope.Lookup(name).Type().Underlying().(*types.Interface); isInterface && token.IsExported(name) {
			for wanted := range methods.Methods() {
				if wanted.Name() == method.Name() {
					return true
				}
			}
		}
	}
	return false
}

// structure leaves out the private fields, but keeps whether they let the struct be compared.
func (s *stubber) structure(file *stub, fields *types.Struct) string {
	text, incomparable := "struct {\n", ""
	for field := range fields.Fields() {
		switch {
		case field.Embedded():
			text += s.spell(file, field.Type()) + "\n"
		case field.Exported():
			text += field.Name() + " " + s.spell(file, field.Type()) + "\n"
		case !types.Comparable(field.Type()):
			incomparable = "_ func()\n"
		}
	}
	return text + incomparable + "}"
}

// spell writes a type, and notes the imports and declarations that it needs.
func (s *stubber) spell(file *stub, spelt types.Type) string {
	s.mention(spelt)
	return types.TypeString(spelt, func(pkg *types.Package) string {
		if pkg == file.pkg {
			return ""
		}
		file.imports[pkg.Path()] = pkg.Name()
		return pkg.Name()
	})
}

func (s *stubber) mention(mentioned types.Type) {
	switch m := mentioned.(type) {
	case *types.Named:
		s.need(m.Obj())
		for argument := range m.TypeArgs().Types() {
			s.mention(argument)
		}
	case *types.Alias:
		s.need(m.Obj())
	case *types.Map:
		s.mention(m.Key())
		s.mention(m.Elem())
	case interface{ Elem() types.Type }:
		s.mention(m.Elem())
	case *types.Signature:
		s.mention(m.Params())
		s.mention(m.Results())
	case *types.Tuple:
		for variable := range m.Variables() {
			s.mention(variable.Type())
		}
	case *types.Struct:
		for field := range m.Fields() {
			s.mention(field.Type())
		}
	case *types.Interface:
		for embedded := range m.EmbeddedTypes() {
			s.mention(embedded)
		}
		for method := range m.ExplicitMethods() {
			s.mention(method.Type())
		}
	}
}

// A stubImporter type-checks the module's packages from their stubs, and takes all others as compiled today.
type stubImporter struct {
	stubs   fs.FS
	others  types.Importer
	checked map[string]*types.Package
}

func (s stubImporter) Import(path string) (*types.Package, error) {
	if !isOwn(path) {
		return s.others.Import(path)
	}
	if pkg := s.checked[path]; pkg != nil {
		return pkg, nil
	}
	name := strings.TrimPrefix(path, module+"/") + stubSuffix
	source, err := fs.ReadFile(s.stubs, name)
	if err != nil {
		return nil, err
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, name, source, 0)
	if err != nil {
		return nil, err
	}
	config := types.Config{Importer: s, IgnoreFuncBodies: true}
	s.checked[path], err = config.Check(path, positions, []*ast.File{file}, nil)
	return s.checked[path], err
}

// readStubs returns the public packages among some stubs.
func readStubs(t *testing.T, files fs.FS, others types.Importer) []*types.Package {
	t.Helper()
	from := stubImporter{files, others, map[string]*types.Package{}}
	var packages []*types.Package
	err := fs.WalkDir(files, ".", func(name string, _ fs.DirEntry, err error) error {
		if path, isStub := strings.CutSuffix(module+"/"+name, stubSuffix); isStub && isPublic(path) {
			packages = append(packages, must(from.Import(path))(t))
		}
		return err
	})
	if err != nil || len(packages) == 0 {
		t.Fatalf("the record of the API cannot be read: %v", err)
	}
	return packages
}
