package relay

import (
	"errors"
	"net/url"
	"strings"
)

// CheckHook accepts a customer's webhook address if it is on one of the lower-case domains, or a subdomain of one.
func CheckHook(address string, domains []string) error {
	parsed, err := url.Parse(address)
	if err != nil {
		return err
	}
	if parsed.Scheme != "https" {
		return errors.New("a webhook must use https")
	}
	host := strings.ToLower(parsed.Hostname())
	for _, domain := range domains {
		if host == domain || strings.HasSuffix(host, "."+domain) {
			return nil
		}
	}
	return errors.New("the webhook's host is not allowed")
}
