package swmi

import "github.com/pmrbench/pmrbench/internal/babble"

func init() { babble.SeedRapid() }
