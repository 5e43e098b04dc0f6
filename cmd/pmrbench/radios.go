package main

import (
	"github.com/spf13/cobra"

	"github.com/pmrbench/pmrbench/internal/config"
)

func newRadiosCommand([]config.Suite) *cobra.Command { return &cobra.Command{Use: "radios"} }
