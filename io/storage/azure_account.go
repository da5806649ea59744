package storage

import (
	"cmp"
	"net/url"
	"os"
	"strings"
)

// ownAccount returns the Azure account that the key or the signature in the environment is for.
func ownAccount() string {
	return cmp.Or(os.Getenv("AZURE_STORAGE_ACCOUNT"), os.Getenv("AZURE_STORAGE_ACCOUNT_NAME"))
}

// namedAccount returns a URL's Azure account, or "" if that is left to the connection string.
func namedAccount(at address, settings url.Values) string {
	return cmp.Or(at.account, settings.Get("storage_account"), ownAccount())
}

// connectionAccount returns the account of the connection string, if there is one.
func connectionAccount() string {
	fields := map[string]string{}
	for field := range strings.SplitSeq(os.Getenv("AZURE_STORAGE_CONNECTION_STRING"), ";") {
		name, value, _ := strings.Cut(field, "=")
		fields[name] = value
	}
	return cmp.Or(fields["AccountName"], accountOf(fields["BlobEndpoint"]+"/container"))
}

// accountOf returns the account in a container's URL. An emulator has it in the path.
func accountOf(address string) string {
	parsed, err := url.Parse(address)
	if err != nil {
		return ""
	}
	if account, _, inPath := strings.Cut(strings.Trim(parsed.Path, "/"), "/"); inPath {
		return account
	}
	account, _, _ := strings.Cut(parsed.Hostname(), ".")
	return account
}
