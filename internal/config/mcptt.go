package config

var mcpttSuite = Suite{Name: "mcptt"}
