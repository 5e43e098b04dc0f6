package main

import "github.com/spf13/cobra"

func newLTECommand() *cobra.Command { return &cobra.Command{Use: "lte"} }
