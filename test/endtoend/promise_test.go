package endtoend

import (
	"fmt"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/exp/apidiff"
)

// released describes what the last release offered. Its README.md says how to renew it.
const released = "testdata/released"

func TestReleasedNamesRemain(t *testing.T) {
	present := strings.Split(withProgram(t).run(t, `"$PYTHON" "$CHECKOUT/test/endtoend/testdata/public_names.py"`), "\n")
	promised, err := os.ReadFile(filepath.Join(released, "names.txt"))
	check(t, err)
	for name := range strings.SplitSeq(strings.TrimSpace(string(promised)), "\n") {
		if !slices.Contains(present, name) {
			t.Errorf("the release had this, and it is gone: %s", name)
		}
	}
}

func TestReleasedGoAPIRemains(t *testing.T) {
	if source := os.Getenv("DESCRIBE_RELEASE"); source != "" {
		for path, described := range publicPackages(t, source) {
			check(t, os.WriteFile(declarationsOf(path), []byte(declarations(described)), 0o666))
		}
	}
	present := publicPackages(t, checkout(t))
	files, _ := filepath.Glob(filepath.Join(released, "*.go.txt"))
	if len(files) == 0 {
		t.Fatal("no released package is described")
	}
	old := releasedPackages{compiled(t, checkout(t)), map[string]*types.Package{}}
	for _, file := range files {
		path := "dropflow/" + strings.ReplaceAll(strings.TrimSuffix(filepath.Base(file), ".go.txt"), "-", "/")
		if path == "dropflow/kernels" || path == "dropflow/parallel" {
			continue // they change with the solver, and are described only because promised types name theirs
		}
		promised, err := old.Import(path)
		check(t, err)
		if present[path] == nil {
			t.Errorf("the package %s is gone", path)
			continue
		}
		for _, change := range apidiff.Changes(promised, present[path]).Changes {
			if !change.Compatible {
				t.Errorf("%s: %s", path, change.Message)
			}
		}
	}
}

func goList(t *testing.T, folder string, arguments ...string) []string {
	t.Helper()
	list := exec.Command("go", append([]string{"list"}, arguments...)...)
	list.Dir, list.Stderr = folder, os.Stderr
	printed, err := list.Output()
	check(t, err)
	return strings.Fields(string(printed))
}

// compiled returns an importer of a checkout's packages, and of all that they use.
func compiled(t *testing.T, folder string) types.Importer {
	t.Helper()
	exports := map[string]string{}
	for _, line := range goList(t, folder, "-export", "-deps", "-f", "{{.ImportPath}}={{.Export}}", "./cmd/...", "./io/...") {
		path, file, _ := strings.Cut(line, "=")
		exports[path] = file
	}
	return importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
}

func publicPackages(t *testing.T, folder string) map[string]*types.Package {
	t.Helper()
	from, packages := compiled(t, folder), map[string]*types.Package{}
	for _, path := range goList(t, folder, "-f", `{{if ne .Name "main"}}{{.ImportPath}}{{end}}`, "./...") {
		if !strings.Contains(path, "/internal/") && !strings.HasPrefix(path, "dropflow/test/") {
			var err error
			packages[path], err = from.Import(path)
			check(t, err)
		}
	}
	return packages
}

func declarationsOf(path string) string {
	return filepath.Join(released, strings.ReplaceAll(strings.TrimPrefix(path, "dropflow/"), "/", "-")+".go.txt")
}

// releasedPackages imports dropflow's packages from their declarations.
type releasedPackages struct {
	others types.Importer
	known  map[string]*types.Package
}

func (r releasedPackages) Import(path string) (*types.Package, error) {
	if !strings.HasPrefix(path, "dropflow/") {
		return r.others.Import(path)
	}
	if r.known[path] != nil {
		return r.known[path], nil
	}
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, declarationsOf(path), nil, 0)
	if err == nil {
		r.known[path], err = (&types.Config{Importer: r, IgnoreFuncBodies: true}).Check(path, positions, []*ast.File{file}, nil)
	}
	return r.known[path], err
}

// declarations returns what a package exports, as Go without bodies.
func declarations(p *types.Package) string {
	var imports, lines []string
	qualify := func(other *types.Package) string {
		if other == p {
			return ""
		}
		imports = append(imports, fmt.Sprintf("import %q", other.Path()))
		return other.Name()
	}
	for _, name := range slices.DeleteFunc(p.Scope().Names(), func(name string) bool { return !token.IsExported(name) }) {
		switch object := p.Scope().Lookup(name).(type) {
		case *types.Const:
			kind := types.TypeString(object.Type(), qualify)
			if strings.HasPrefix(kind, "untyped") {
				kind = ""
			}
			lines = append(lines, fmt.Sprintf("const %s = %s", strings.TrimSpace(name+" "+kind), object.Val().ExactString()))
		case *types.TypeName:
			lines = append(lines, "type "+name+" "+exportedPart(object.Type().Underlying(), qualify))
			for method := range object.Type().(*types.Named).Methods() {
				if method.Exported() {
					lines = append(lines, fmt.Sprintf("func (%s) %s%s", types.TypeString(method.Signature().Recv().Type(), qualify),
						method.Name(), strings.TrimPrefix(types.TypeString(method.Type(), qualify), "func")))
				}
			}
		default:
			lines = append(lines, types.ObjectString(object, qualify))
		}
	}
	slices.Sort(imports)
	text := strings.Join(slices.Concat([]string{"package " + p.Name()}, slices.Compact(imports), lines), "\n") + "\n"
	return regexp.MustCompile(`#\w+ `).ReplaceAllString(text, "") // the compiler's names for unnamed results
}

// exportedPart leaves out a struct's unexported fields, but keeps whether it can be compared.
func exportedPart(of types.Type, qualify types.Qualifier) string {
	structure, ok := of.(*types.Struct)
	if !ok {
		return types.TypeString(of, qualify)
	}
	text := "struct {\n"
	for field := range structure.Fields() {
		if field.Exported() && field.Embedded() {
			text += "\t" + types.TypeString(field.Type(), qualify) + "\n"
		} else if field.Exported() {
			text += "\t" + field.Name() + " " + types.TypeString(field.Type(), qualify) + "\n"
		}
	}
	if !types.Comparable(of) {
		text += "\t_ [0]func()\n"
	}
	return text + "}"
}
