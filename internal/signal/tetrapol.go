package signal

func tetrapolDownlink() air { return air{name: "tetrapol-dl"} }

func tetrapolUplink() air { return air{name: "tetrapol-ul"} }
