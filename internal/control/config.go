package control

// Config is a table of the configuration file.
type Config struct{}

// DefaultConfig is the table with no key set.
func DefaultConfig() Config { return Config{} }
