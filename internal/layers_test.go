package internal_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

const module = "github.com/pmrbench/pmrbench/"

// mayImport lists, for each layer, what else of the module it may import.
var mayImport = map[string][]string{
	"internal/codec": {"phy/bits"},
	"internal/fault": {},
	"internal/vec":   {},
	"radio":          {"phy/dsp", "internal/vec"},
	"phy":            {"internal/vec"},
	"mac":            {"phy", "internal/codec", "internal/fault"},
	"llc":            {"phy", "mac", "internal/codec", "internal/fault"},
	"nwk":            {"phy", "mac", "llc", "internal/codec", "internal/fault"},
	// The two ends share the layers and nothing else: no back door for a PDU.
	"internal/handset": {"radio", "phy", "mac", "llc", "nwk", "internal/codec", "internal/fault"},
	"internal/cell":    {"radio", "phy", "mac", "llc", "nwk", "internal/codec", "internal/monitor"},
}

func TestImportsPointDown(t *testing.T) {
	out, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	checked := map[string]bool{}
	for line := range strings.Lines(string(out)) {
		paths := strings.Fields(line)
		for layer, allowed := range mayImport {
			if !within(paths[0], layer) {
				continue
			}
			checked[layer] = true
			for _, path := range paths[1:] {
				ok := within(path, layer) || slices.ContainsFunc(allowed, func(a string) bool { return within(path, a) })
				if strings.HasPrefix(path, module) && !ok {
					t.Errorf("%s imports %s", paths[0], path)
				}
			}
		}
	}
	if len(checked) != len(mayImport) {
		t.Errorf("found only the layers %v", checked)
	}
}

func within(path, folder string) bool { return strings.HasPrefix(path+"/", module+folder+"/") }
