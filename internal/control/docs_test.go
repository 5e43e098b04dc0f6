package control

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/pmrbench/pmrbench/testsuite/upper"
)

func TestTheManualListsEveryRequestWithItsFields(t *testing.T) {
	manual, err := os.ReadFile("../../docs/upper-testers.md")
	if err != nil {
		t.Fatal(err)
	}
	requests, fields := requestsInSource(t)
	if len(requests) < 50 {
		t.Fatalf("found only the requests %q", requests)
	}
	for _, name := range requests {
		want := "`" + words(name) + "`"
		if len(fields[name]) > 0 {
			want += " (" + strings.Join(fields[name], ", ") + ")"
		}
		if !strings.Contains(string(manual), want) {
			t.Errorf("docs/upper-testers.md lacks %s", want)
		}
	}
}

// requestsInSource reads package upper, since Go cannot list an interface's types.
func requestsInSource(t *testing.T) (requests []string, fields map[string][]string) {
	fields = map[string][]string{}
	paths, _ := filepath.Glob("../../testsuite/upper/*.go")
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, 0)
		if err != nil {
			t.Fatal(err)
		}
		for node := range ast.Preorder(file) {
			if f, ok := node.(*ast.FuncDecl); ok && f.Name.Name == "request" {
				requests = append(requests, f.Recv.List[0].Type.(*ast.Ident).Name)
			}
			if spec, ok := node.(*ast.TypeSpec); ok {
				fields[spec.Name.Name] = fieldNames(spec.Type)
			}
		}
	}
	return requests, fields
}

func fieldNames(of ast.Expr) (names []string) {
	if s, ok := of.(*ast.StructType); ok {
		for _, field := range s.Fields.List {
			for _, name := range field.Names {
				names = append(names, words(name.Name))
			}
		}
	}
	return names
}

func TestAReplySaysHowLateTheActionMayCome(t *testing.T) {
	config := DefaultConfig()
	config.OperatorKeyTime = 7 * time.Second
	atDesk(t, config, func(d *desk) {
		for _, c := range []struct {
			request upper.Request
			want    time.Duration
		}{{upper.Answer{}, 7 * time.Second}, {upper.PowerOff{}, 0}, {upper.ShowsCall{}, 0}} {
			d.begin(c.request)
			d.press("y\n")
			if got := d.Poll(); !got.Done || got.Within != c.want {
				d.t.Errorf("%v: got %+v, want it done within %v", c.request, got, c.want)
			}
		}
	})
}
