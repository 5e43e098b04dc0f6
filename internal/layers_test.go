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
	"internal/codec":  {"phy/bits"},
	"internal/fault":  {},
	"internal/ranges": {},
	"internal/vec":    {},
	"radio":           {"phy/dsp", "internal/vec", "internal/fading"},
	"phy":             {"internal/vec", "internal/ranges"},
	"mac":             {"phy", "internal/codec", "internal/fault", "internal/ranges"},
	"llc":             {"phy", "mac", "internal/codec", "internal/fault", "internal/ranges"},
	"nwk":             {"phy", "mac", "llc", "internal/codec", "internal/fault"},

	// The two ends of each air interface share the layers and nothing else: no back door for a PDU.
	"internal/cell":      layersAnd("internal/monitor"),
	"internal/handset":   layersAnd("internal/fault"),
	"internal/dmstation": layersAnd(),
	"internal/dmhandset": layersAnd("internal/fault"),
	"internal/polcell":   layersAnd(),
	"internal/polswitch": layersAnd("internal/polcell", "internal/polport", "internal/polprofile"),
	"internal/polradio":  layersAnd(),
	"internal/terminal":  layersAnd("internal/polradio", "internal/polport", "internal/polprofile", "internal/fault"),
	"internal/mcserver":  {"nwk/mcptt", "internal/mcnet", "internal/mcsip"},
	"internal/mcclient":  {"nwk/mcptt", "internal/mcnet", "internal/mcsip", "internal/fault"},
}

func layersAnd(more ...string) []string {
	return append(more, "radio", "phy", "mac", "llc", "nwk", "internal/codec")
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
