// Package internal has no code of its own. Its test holds the module's imports to
// the layers of docs/architecture.md.
package internal
