package tomlfile

import (
	"errors"
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
)

// Hz is the unit of frequencies and sample rates, which take a prefix.
const Hz = "Hz"

var (
	signs    = strings.NewReplacer("−", "-", "–", "-")
	based    = regexp.MustCompile(`^0([xX][0-9A-Fa-f_]+|[oO][0-7_]+|[bB][01_]+)$`)
	quantity = regexp.MustCompile(`^([+-]?)([0-9.,](?:[0-9.,_'’\pZ]*[0-9.])?)([eE][+-]?[0-9]{1,3})?[\s\pZ]*([\pL/]*)$`)

	// Digits in threes, where that cannot be a fraction; then perhaps a fraction.
	grouped = regexp.MustCompile(`^(?:([1-9]\d{0,2}(?:['’\pZ]\d{3})+)(?:[.,](\d+))?` +
		`|([1-9]\d{0,2}(?:(?:,\d{3}){2,}|(?:\.\d{3}){2,}))()` +
		`|([1-9]\d{0,2}(?:,\d{3})+)\.(\d+)|([1-9]\d{0,2}(?:\.\d{3})+),(\d+))$`)
	eitherWay = regexp.MustCompile(`^[1-9]\d{0,2},\d{3}$`)
	decimal   = regexp.MustCompile(`^(\d+[.,]?\d*|[.,]\d+)$`)
	nonDigit  = regexp.MustCompile(`\D`)
	hertz     = regexp.MustCompile(`^([kmg]?)(hz|s/s|sps|)$`)
	prefixes  = map[string]int64{"": 1, "k": 1e3, "m": 1e6, "g": 1e9}
)

// Number reads a number exactly. It may be followed by unit, in any letter case.
// Leading zeros never make it octal.
func (v Value) Number(unit string) (*big.Rat, error) {
	text := signs.Replace(strings.TrimSpace(v.Text))
	if based.MatchString(text) {
		if n, ok := new(big.Int).SetString(text, 0); ok {
			return new(big.Rat).SetInt(n), nil
		}
	}
	match := quantity.FindStringSubmatch(text)
	if match == nil {
		return nil, ErrKind
	}
	factor, err := scale(match[4], unit)
	if err != nil {
		return nil, err
	}
	digits, err := plainDigits(match[2])
	if err != nil {
		return nil, err
	}
	n, ok := new(big.Rat).SetString(match[1] + digits + match[3])
	if !ok {
		return nil, ErrKind
	}
	return n.Mul(n, big.NewRat(factor, 1)), nil
}

// Whole reads a whole number. It refuses 1.000, which is a thousand to some.
func (v Value) Whole(unit string) (int64, error) {
	n, err := v.Number(unit)
	if err != nil {
		return 0, err
	}
	_, notPlain := strconv.ParseFloat(v.Text, 64)
	if !n.IsInt() || !n.Num().IsInt64() || notPlain == nil && strings.Contains(v.Text, ".") && !strings.ContainsAny(v.Text, "eE") {
		return 0, ErrKind
	}
	return n.Num().Int64(), nil
}

func scale(given, unit string) (int64, error) {
	match := hertz.FindStringSubmatch(strings.ToLower(given))
	switch {
	case given == "" || strings.EqualFold(given, unit):
		return 1, nil
	case unit != Hz || match == nil:
		return 0, ErrKind
	case given == "mHz" || given == "m":
		return 0, errors.New("a small m means milli: write MHz, or the number in Hz")
	}
	return prefixes[match[1]], nil
}

// plainDigits takes out what groups the digits, and makes a decimal comma a point.
func plainDigits(typed string) (string, error) {
	text := strings.ReplaceAll(typed, "_", "")
	if match := grouped.FindStringSubmatch(text); match != nil {
		whole, fraction := match[1]+match[3]+match[5]+match[7], match[2]+match[6]+match[8]
		return strings.TrimSuffix(nonDigit.ReplaceAllString(whole, "")+"."+fraction, "."), nil
	}
	point := strings.Replace(text, ",", ".", 1)
	switch {
	case eitherWay.MatchString(text):
		return "", fmt.Errorf("the comma in %s is ambiguous: write %s or %s", text, strings.Replace(text, ",", "", 1), point)
	case !decimal.MatchString(text):
		return "", ErrKind
	}
	return point, nil
}
