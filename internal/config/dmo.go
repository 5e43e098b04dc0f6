package config

var dmoSuite = Suite{Name: "dmo"}
