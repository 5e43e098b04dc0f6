package radio

import "fmt"

// Slot is the scheduler's slot count, from 0.
type Slot int64

// Timing lays slots over a device's samples.
type Timing struct {
	// A slot lasts SlotNum/SlotDen samples. Each starts on the last whole
	// sample at or before its exact time, so rounding never adds up.
	SlotNum, SlotDen int64
	// Lead is the number of whole slots between the one just received and the
	// one then written.
	Lead Slot
	// Slack is how many slots early the upper layers are asked for a slot. It
	// is 0 in lockstep. In real time it must cover their longest stall, and the
	// slots that a device delivers in one block.
	Slack Slot
	// TxAdvance is how early the modem's output is written, which cancels the
	// delay of its filter.
	TxAdvance Index
	// Margin is how many samples the demodulator sees on each side of a slot.
	Margin Index
}

// On returns the timing in force on a device. In real time, lead and slack follow
// the device.
func (t Timing) On(device Info) Timing {
	if device.RealTime && t.SlotDen > 0 && t.SlotNum > 0 {
		t.Lead = t.slots(device.Lead + t.Margin + t.TxAdvance)
		t.Slack = max(Slot(int64(device.Block)*t.SlotDen/t.SlotNum), 1)
	}
	return t
}

// Loop is the number of samples from the end of a received slot to the start of
// the first slot that can answer it.
func (t Timing) Loop() Index { return t.offset(1 + t.Lead + t.Slack) }

// offset is the distance from the start of slot 0 to that of slot n.
func (t Timing) offset(n Slot) Index {
	whole, rest := int64(n)/t.SlotDen, int64(n)%t.SlotDen
	if rest < 0 {
		whole, rest = whole-1, rest+t.SlotDen
	}
	return Index(whole*t.SlotNum + rest*t.SlotNum/t.SlotDen)
}

// length is the number of samples in slot n.
func (t Timing) length(n Slot) Index { return t.offset(n+1) - t.offset(n) }

// slots is the fewest slots that last n samples.
func (t Timing) slots(n Index) Slot { return Slot((int64(n)*t.SlotDen + t.SlotNum - 1) / t.SlotNum) }

// check reports why the timing cannot work on a device.
func (t Timing) check(device Info) error {
	if t.SlotDen <= 0 || t.SlotNum < t.SlotDen {
		return fmt.Errorf("a slot of %d/%d samples: it must last at least one", t.SlotNum, t.SlotDen)
	}
	if t.Lead < 0 || t.Slack < 0 || t.Margin < 0 {
		return fmt.Errorf("lead %d, slack %d, margin %d: none may be negative", t.Lead, t.Slack, t.Margin)
	}
	// No run of Lead slots is shorter than the one that starts at slot 0.
	if need := device.Lead + t.Margin + t.TxAdvance; t.offset(t.Lead) < need {
		return fmt.Errorf("a lead of %d slots is too short for radio %q: it needs %d", t.Lead, device.Name, t.slots(need))
	}
	return nil
}
