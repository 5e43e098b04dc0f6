package signal

import (
	"fmt"
	"io"
	"strings"

	"github.com/pmrbench/pmrbench/internal/suggest"
)

// air is what the commands can do with one value of --air. What it cannot do is nil.
type air struct {
	name     string
	decode   func(d Decoding, stdout io.Writer) (warnings []string, err error)
	dissect  func(d Dissection, stdout io.Writer) error
	generate func(g Generation, stdout io.Writer) error
}

func airs() []air {
	return []air{
		{"tetra-dl", Decoding.tetra, Dissection.tetra, Generation.tetra},
		{"tetra-ul", Decoding.tetra, Dissection.tetra, nil},
		dmoAir(), tetrapolDownlink(), tetrapolUplink(), floorAir(),
	}
}

// air finds the air interface of --air among those that a command can work on.
func (o Options) air(command string, can func(air) bool) (air, error) {
	var names []string
	problem := fmt.Sprintf("--air %q is unknown", o.Air)
	for _, a := range airs() {
		switch named := strings.EqualFold(a.name, o.Air); {
		case named && can(a):
			return a, nil
		case named:
			problem = fmt.Sprintf("--air %s is not one that %s works on", a.name, command)
		case can(a):
			names = append(names, a.name)
		}
	}
	if o.Air == "" {
		problem = "--air is missing"
	} else if hint := suggest.Hint(o.Air, names); hint != "" && strings.HasSuffix(problem, "unknown") {
		return air{}, fmt.Errorf("%s%s", problem, hint)
	}
	return air{}, fmt.Errorf("%s: use %s", problem, strings.Join(names, ", "))
}
