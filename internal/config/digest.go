package config

import (
	"crypto/pbkdf2"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strings"
)

// A secret's digest is slow to make, and just long enough to show a change.
const (
	secretRounds = 100_000
	secretOctets = 4
)

// Digests stands for what Values leaves out, by key: the content of a profile, and secrets.
func (c *Config) Digests() (map[string]string, error) {
	digests := map[string]string{}
	for key, path := range map[string]string{
		"tetrapol.profile": c.TETRAPOL.Network.Profile, "tetrapol.reference_profile": c.TETRAPOL.Network.ReferenceProfile,
	} {
		if p, err := c.profile(key, path); err != nil {
			return nil, c.blame(err)
		} else if p != nil {
			digests[key] = p.Digest()
		}
	}
	for _, t := range c.tables {
		for _, f := range t.fields {
			if !f.secret || f.value.IsZero() {
				continue
			}
			secret := f.value.String()
			if _, err := hex.DecodeString(secret); err == nil && len(secret) == 32 {
				secret = strings.ToLower(secret) // the same key
			}
			// The salt is the subscriber, not a random one: equal runs give equal files, and shards must agree.
			salt := fmt.Appendln(nil, "pmrbench", t.path(f), c.MCPTT.PIXIT.IMPI)
			sum, err := pbkdf2.Key(sha256.New, secret, salt, secretRounds, sha256.Size)
			if err != nil {
				return nil, err
			}
			digests[t.path(f)] = hex.EncodeToString(sum[:secretOctets])
		}
	}
	return digests, nil
}
