package site

import "github.com/pmrbench/pmrbench/testsuite/tp"

// Options collects the questions of a suite's PICS.
type Options []*tp.Option

// Add defines a question, with its default answer.
func (all *Options) Add(name string, usual bool, help string) *tp.Option {
	o := &tp.Option{Name: name, Default: usual, Help: help}
	*all = append(*all, o)
	return o
}
