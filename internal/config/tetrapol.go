package config

var tetrapolSuite = Suite{Name: "tetrapol"}
