package main

import "github.com/spf13/cobra"

func newProfileCommand() *cobra.Command { return &cobra.Command{Use: "profile"} }
