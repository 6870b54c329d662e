package endtoend

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"path"
	"path/filepath"
	"strings"
	"testing"
)

// What is exported outside internal/ is promised, so it must not draw an internal type into the promise.
func TestPublicPackagesExportNoInternalType(t *testing.T) {
	for _, pattern := range []string{"ewald", "io/*", "jobs", "slurm"} {
		sources, _ := filepath.Glob(filepath.Join("../..", pattern, "*.go"))
		if sources == nil {
			t.Errorf("%s has no Go files", pattern)
		}
		for _, source := range sources {
			if strings.HasSuffix(source, "_test.go") {
				continue
			}
			file, err := parser.ParseFile(token.NewFileSet(), source, nil, 0)
			check(t, err)
			for _, name := range internalTypesExported(file) {
				t.Errorf("%s exports %s", source, name)
			}
		}
	}
}

func internalTypesExported(file *ast.File) (names []string) {
	internal := map[string]bool{}
	for _, imported := range file.Imports {
		if from := strings.Trim(imported.Path.Value, `"`); strings.Contains(from, "/internal/") {
			internal[path.Base(from)] = true
		}
	}
	ast.FileExports(file)
	ast.Inspect(file, func(node ast.Node) bool {
		switch n := node.(type) {
		case *ast.FuncDecl:
			n.Body = nil
			return n.Recv == nil || ast.IsExported(strings.TrimPrefix(types.ExprString(n.Recv.List[0].Type), "*"))
		case *ast.ValueSpec:
			n.Values = nil
		case *ast.SelectorExpr:
			if from, ok := n.X.(*ast.Ident); ok && internal[from.Name] {
				names = append(names, from.Name+"."+n.Sel.Name)
			}
		}
		return true
	})
	return names
}
