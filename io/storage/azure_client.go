//go:build !lite

package storage

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"strings"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/policy"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/runtime"
	"github.com/Azure/azure-sdk-for-go/sdk/azidentity"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
	"gocloud.dev/blob/azureblob"
)

const noAzureCredentials = "found no working Azure credentials for this account; run az login, or set AZURE_STORAGE_ACCOUNT with " +
	"AZURE_STORAGE_KEY or AZURE_STORAGE_SAS_TOKEN, or AZURE_STORAGE_CONNECTION_STRING, or add ?anonymous=true for a public container"

// connectAzure lets gocloud work out the account's URL. The client is made here, as gocloud's takes no options. Errors
// about credentials are replaced, since they quote them.
func connectAzure(ctx context.Context, at address, settings url.Values) (service, error) {
	anonymous, err := isAnonymous(settings)
	if err != nil {
		return nil, err
	}
	settings.Del("anonymous")
	options := &container.ClientOptions{ClientOptions: azcore.ClientOptions{
		Transport: &http.Client{Transport: newTransport()},
		Retry:     policy.RetryOptions{MaxRetries: int32(maxAttempts - 1), RetryDelay: firstPause / 2},
	}}
	account := namedAccount(at, settings)
	if text := os.Getenv("AZURE_STORAGE_CONNECTION_STRING"); text != "" && !anonymous {
		client, err := container.NewClientFromConnectionString(text, at.bucket, options)
		if err != nil {
			return nil, credentialsError{err, "AZURE_STORAGE_CONNECTION_STRING is not a valid connection string; copy it again"}
		}
		// Another account may have a container of the same name.
		if account == "" || accountOf(client.URL()) == account {
			return &azure{client}, nil
		}
	}
	if account == "" {
		return nil, errors.New("the storage account is not known; set AZURE_STORAGE_ACCOUNT, or add ?storage_account=NAME")
	}

	var key, signature string
	if !anonymous && cmp.Or(ownAccount(), account) == account {
		key = cmp.Or(os.Getenv("AZURE_STORAGE_KEY"), os.Getenv("AZURE_STORAGE_ACCOUNT_KEY"))
		signature = strings.TrimPrefix(strings.TrimSpace(os.Getenv("AZURE_STORAGE_SAS_TOKEN")), "?")
	}
	opener := azureblob.URLOpener{ServiceURLOptions: *azureblob.NewDefaultServiceURLOptions()}
	defaults := &opener.ServiceURLOptions
	defaults.SASToken, defaults.StorageDomain = "", cmp.Or(defaults.StorageDomain, at.domain)
	defaults.Protocol = os.Getenv("AZURE_STORAGE_PROTOCOL") // and not that of another account's connection string
	settings.Set("storage_account", account)
	opener.MakeClient = func(root azureblob.ServiceURL, name azureblob.ContainerName) (*container.Client, error) {
		address := runtime.JoinPaths(string(root), url.PathEscape(string(name)))
		switch {
		case anonymous:
			return container.NewClientWithNoCredential(address, options)
		case key != "":
			credential, err := container.NewSharedKeyCredential(account, key)
			if err != nil {
				return nil, credentialsError{err, "AZURE_STORAGE_KEY is not an account key; copy it again"}
			}
			return container.NewClientWithSharedKeyCredential(address, credential, options)
		case signature != "":
			return container.NewClientWithNoCredential(address+"?"+signature, options)
		}
		tokens, err := signInToAzure(ctx)
		if err != nil {
			return nil, err
		}
		return container.NewClient(address, tokens, options)
	}
	blobs, err := opener.OpenBucketURL(ctx, &url.URL{Host: at.bucket, RawQuery: settings.Encode()})
	if err != nil {
		return nil, err
	}
	defer blobs.Close()
	a := &azure{}
	blobs.As(&a.client)
	return a, nil
}

func signInToAzure(ctx context.Context) (azureTokens, error) {
	source, err := azidentity.NewDefaultAzureCredential(nil)
	if err != nil {
		return azureTokens{}, credentialsError{err, noAzureCredentials}
	}
	tokens := azureTokens{source}
	_, err = tokens.GetToken(ctx, policy.TokenRequestOptions{Scopes: []string{"https://storage.azure.com/.default"}})
	return tokens, err
}

type azureTokens struct{ source azcore.TokenCredential }

func (t azureTokens) GetToken(ctx context.Context, options policy.TokenRequestOptions) (azcore.AccessToken, error) {
	token, err := t.source.GetToken(ctx, options)
	if err != nil {
		err = credentialsError{err, noAzureCredentials}
	}
	return token, err
}

// azureAdvice is for the codes whose HTTP status alone would mislead.
var azureAdvice = map[string]string{
	"AuthenticationFailed":            "the Azure credentials are wrong or have expired; set new ones, which must last for the whole run, and check this machine's clock",
	"InvalidAuthenticationInfo":       "the Azure credentials are for another tenant or have expired; sign in again",
	"AuthorizationPermissionMismatch": "access denied; reading needs the role Storage Blob Data Reader, and writing Storage Blob Data Contributor, or a SAS with those rights",
	"BlobArchived":                    "the object is archived; restore it, as with az storage blob set-tier, and run again once that is done",
	"BlobBeingRehydrated":             "the object is being restored from the archive; run again once that is done",
	"InvalidResourceName":             "Azure allows no such name; write az://CONTAINER/KEY, with the container in lower case",
}

func (*azure) diagnose(err error) failure {
	f := failure{cause: err}
	if answer, ok := errors.AsType[*azcore.ResponseError](err); ok {
		f.status, f.code = answer.StatusCode, answer.ErrorCode
	}
	switch f.advice = azureAdvice[f.code]; {
	case f.advice != "", f.code == "BlobAlreadyExists", f.code == "ConditionNotMet": // the last two are a lost race
	case f.code == "ContainerNotFound":
		f.missing = "no such container; check its name and the account"
	case f.status == http.StatusNotFound:
		f.missing = noSuchObject
	case f.status == http.StatusConflict, f.status == http.StatusPreconditionFailed:
		f.advice = fmt.Sprintf("Azure refuses the change (%q); check for a lease, a snapshot, an immutability policy or a file in the way", f.code)
	case f.code == "ServerBusy", f.status == http.StatusTooManyRequests:
		f.throttled = "try again later, or with fewer workers"
	}
	return f
}
