package control

import (
	"errors"
	"time"

	"github.com/pmrbench/pmrbench/internal/pei"
)

// Config is the table [upper] of the configuration file.
type Config struct {
	Program        []string      `toml:"program" help:"A program that is asked first, and its first arguments, such as [\"./relay\", \"--box\", \"2\"]. No shell reads them."`
	ProgramTimeout time.Duration `toml:"program_timeout" range:"100ms,10m" help:"How long the program may take over a request."`

	PEIPort         string        `toml:"pei_port" help:"The serial port of a TETRA handset's PEI, which is asked next. A name under /dev/serial/by-id outlasts a restart of the handset."`
	PEIBaud         int           `toml:"pei_baud" range:"300,4000000" help:"Its rate, as programmed in the handset."`
	PEIRTSCTS       bool          `toml:"pei_rtscts" help:"Whether it uses RTS/CTS flow control."`
	PEIMode         pei.Mode      `toml:"pei_mode" choices:"keep trunked direct" help:"The mode that the handset is put in whenever it starts."`
	PEITimeout      time.Duration `toml:"pei_timeout" range:"100ms,1m" help:"How long the handset may take to answer an AT command."`
	PEIRegisterTime time.Duration `toml:"pei_register_time" range:"0s,10m" help:"How long the handset may take to find the cell again after the PEI has restarted it to make it register."`

	Operator        bool          `toml:"operator" help:"Whether a person is asked for what is left. Without one, a purpose that needs more is inconclusive."`
	OperatorReady   bool          `toml:"operator_ready" help:"Whether an action waits until the person is ready. If not, it is shown and the purpose goes on at once, so operator_key_time must allow for the whole action."`
	OperatorKeyTime time.Duration `toml:"operator_key_time" range:"0s,2m" help:"How long the person may take from answering a prompt to pressing the last key. The handset's response time starts after it."`
	OperatorTimeout time.Duration `toml:"operator_timeout" range:"1s,10m" help:"How long a prompt stands. The PIXIT's user_time should be longer."`
}

// DefaultConfig is the table with no key set: an operator alone.
func DefaultConfig() Config {
	return Config{
		ProgramTimeout: 30 * time.Second,
		PEIBaud:        9600, PEIMode: pei.Keep, PEITimeout: 2 * time.Second, PEIRegisterTime: 30 * time.Second,
		Operator: true, OperatorReady: true, OperatorKeyTime: 5 * time.Second, OperatorTimeout: 55 * time.Second,
	}
}

// Check reports what is wrong with the table, without touching a port.
func (c Config) Check() error {
	if len(c.Program) == 0 && c.PEIPort == "" && !c.Operator {
		return errors.New("nothing can work the handset: set upper.program, upper.pei_port or upper.operator")
	}
	return nil
}
