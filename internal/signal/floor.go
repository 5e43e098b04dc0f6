package signal

func floorAir() air { return air{name: "mcptt-floor"} }
