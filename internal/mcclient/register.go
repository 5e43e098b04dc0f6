package mcclient

import (
	"cmp"
	"encoding/hex"
	"time"

	"github.com/emiago/sipgo/sip"

	"github.com/pmrbench/pmrbench/internal/fault/mcfault"
	"github.com/pmrbench/pmrbench/internal/mcnet"
	"github.com/pmrbench/pmrbench/internal/mcsip"
	"github.com/pmrbench/pmrbench/nwk/mcptt/aka"
	"github.com/pmrbench/pmrbench/nwk/mcptt/body"
)

// registration is TS 24.229, 5.1.1, and then service authorisation (TS 24.379, 7.2).
type registration struct {
	dialog                 *mcsip.Dialog
	pending                *mcsip.Transaction
	challenges             int
	digest                 aka.Digest
	res                    []byte
	registered, authorised bool
	retry                  mcnet.Timer
}

const (
	maxChallenges = 3
	retryTime     = 30 * time.Second
	// standInToken is sent when none is configured: there is no identity server to ask.
	standInToken = "reference-client"
)

// Authorised reports whether the client is registered and may use the service.
func (c *Client) Authorised() bool { return c.registration.authorised }

func (c *Client) register() {
	home := sip.Uri{Scheme: "sip", Host: c.config.Domain}
	c.registration = registration{
		dialog: c.stack.NewDialog(c.config.IMPU, c.config.IMPU, home),
		digest: aka.Digest{Username: c.config.IMPI, Realm: c.config.Domain, URI: home.String()},
	}
	c.sendRegister()
}

func (c *Client) sendRegister(parts ...body.Part) {
	r := &c.registration
	content := []mcsip.Content{
		c.contact(), mcsip.Header("Expires", "600000"), mcsip.Header("Supported", "path"),
		mcsip.Header("Authorization", r.digest.Credentials()), mcsip.Body(parts...),
	}
	if c.config.NeedsIPsec {
		content = append(content, mcsip.Header("Require", "sec-agree"), mcsip.Header("Proxy-Require", "sec-agree"),
			mcsip.Header("Security-Client", "ipsec-3gpp;alg=hmac-sha-1-96;spi-c=1001;spi-s=1002;port-c=5062;port-s=5064"))
	}
	r.pending = c.stack.Request(c.flow, r.dialog.Request(sip.REGISTER, content...))
}

func (c *Client) continueRegistration() {
	r := &c.registration
	if r.retry.Expired(c.clock) {
		c.register()
	}
	done := r.pending
	if done == nil || !done.Done() {
		return
	}
	switch r.pending = nil; {
	case done.TimedOut:
		r.retry.Start(c.clock, retryTime)
	case done.Final.StatusCode == sip.StatusUnauthorized && r.challenges < maxChallenges:
		r.challenges++
		c.answerChallenge(done.Final)
	case !done.Succeeded():
	case r.registered:
		r.authorised = true
	default:
		r.registered = true
		c.subscribe()
		c.authorise()
	}
}

func (c *Client) answerChallenge(unauthorised *sip.Response) {
	challenge, err := aka.ParseDigest(mcsip.Value(unauthorised, "WWW-Authenticate"))
	if err != nil || c.config.NeedsIPsec {
		return
	}
	r := &c.registration
	d := &r.digest
	d.Nonce, d.Algorithm, d.QOP, d.NC, d.CNonce = challenge.Nonce, aka.DigestAlgorithm, "auth", "00000001", c.stack.Token()
	d.Response, d.AUTS = "", ""
	switch res, sqn, err := c.config.Algorithm.Answer(challenge.Nonce); {
	case err != nil: // an empty response says that the network is false
	case sqn <= c.config.SQN:
		d.AUTS, _ = c.config.Algorithm.AUTS(challenge.Nonce, c.config.SQN) // Answer has read the nonce
		d.Response = d.Compute(nil, "REGISTER", nil)
	default:
		if c.has(mcfault.RESAsHex) {
			res = hex.AppendEncode(nil, res)
		}
		c.config.SQN, r.res = sqn, res
		d.Response = d.Compute(res, "REGISTER", nil)
	}
	c.sendRegister()
}

func (c *Client) subscribe() {
	d := c.stack.NewDialog(c.config.IMPU, c.config.IMPU, c.config.IMPU)
	c.stack.Request(c.flow, d.Request(sip.SUBSCRIBE, c.contact(), mcsip.Header("Event", "reg"), mcsip.Header("Expires", "600000")))
}

func (c *Client) authorise() {
	r := &c.registration
	info := body.Info{AccessToken: cmp.Or(c.config.AccessToken, standInToken), ClientID: c.id}.Part()
	switch {
	case c.has(mcfault.SkipsAuthorisation):
	case c.config.Publishes:
		d := c.stack.NewDialog(c.config.IMPU, c.config.IMPU, c.config.PSI)
		r.pending = c.stack.Request(c.flow, d.Request(sip.PUBLISH,
			mcsip.Header("Event", "poc-settings"), mcsip.Header("Expires", "4294967295"),
			mcsip.Header("P-Preferred-Service", mcsip.ICSI), mcsip.Body(info, body.Settings(c.id))))
	default:
		r.digest.NC = "00000002"
		r.digest.Response = r.digest.Compute(r.res, "REGISTER", nil)
		c.sendRegister(info)
	}
}
