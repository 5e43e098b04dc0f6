package dmo

// Config is the bench that the suite runs on.
type Config struct{}
