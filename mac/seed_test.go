package mac_test

import "github.com/pmrbench/pmrbench/internal/babble"

func init() { babble.SeedRapid() }
