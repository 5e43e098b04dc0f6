package signal

func dmoAir() air { return air{name: "dmo"} }
