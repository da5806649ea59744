//go:build !lite

package icebergread

import (
	"cmp"
	"context"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/apache/iceberg-go"
	v4 "github.com/aws/aws-sdk-go-v2/aws/signer/v4"
	"golang.org/x/oauth2"
	"golang.org/x/oauth2/clientcredentials"
)

var restClient = &http.Client{Timeout: time.Minute}

// fromREST makes the two calls of Iceberg's REST protocol that a reader needs: for the settings, then for the table.
func fromREST(ctx context.Context, name string, identifier []string, own iceberg.Properties) (*Table, error) {
	if err := signIn(ctx, own); err != nil {
		return nil, err
	}
	var served struct{ Defaults, Overrides iceberg.Properties }
	route := "config"
	if own["warehouse"] != "" {
		route += "?warehouse=" + url.QueryEscape(own["warehouse"])
	}
	if err := get(ctx, own, route, &served); err != nil {
		return nil, err
	}
	settings := iceberg.Properties{}
	for _, layer := range []iceberg.Properties{served.Defaults, own, served.Overrides} {
		maps.Copy(settings, layer)
	}
	// The caller hides the secrets in own from errors, and must hide those that were served too, used or not.
	for prefix, layer := range map[string]iceberg.Properties{"default.": served.Defaults, "override.": served.Overrides} {
		for key, value := range layer {
			own[prefix+key] = value
		}
	}

	var parts []string
	for _, part := range identifier {
		parts = append(parts, url.PathEscape(part))
	}
	last := len(parts) - 1
	// The prefix and the separator come escaped.
	route = strings.Trim(settings["prefix"], "/") + "/namespaces/" +
		strings.Join(parts[:last], cmp.Or(settings["namespace-separator"], "%1F")) + "/tables/" + parts[last]
	var loaded struct {
		Location string          `json:"metadata-location"`
		Metadata json.RawMessage `json:"metadata"`
	}
	if err := get(ctx, settings, strings.TrimPrefix(route, "/"), &loaded); err != nil {
		if refusal, ok := errors.AsType[*restError](err); ok && refusal.status == http.StatusNotFound {
			return nil, noSuchTable(name)
		}
		return nil, err
	}
	meta, err := parseMetadata(loaded.Metadata)
	if err != nil {
		return nil, unreadable(name, err)
	}
	t := &Table{name: name, meta: meta, location: withSettings(cmp.Or(loaded.Location, meta.Location+"/metadata/unwritten"), own)}
	return t, t.findRoot()
}

func restURL(settings iceberg.Properties, route string) string {
	return strings.TrimSuffix(settings["uri"], "/") + "/v1/" + route
}

// signIn exchanges the setting credential, if there is one, for the setting token.
func signIn(ctx context.Context, settings iceberg.Properties) error {
	if settings["token"] != "" || settings["credential"] == "" {
		return nil
	}
	id, secret, hasID := strings.Cut(settings["credential"], ":")
	if !hasID {
		id, secret = "", id
	}
	exchange := clientcredentials.Config{
		ClientID: id, ClientSecret: secret, AuthStyle: oauth2.AuthStyleInParams, EndpointParams: url.Values{},
		TokenURL: cmp.Or(settings["oauth2-server-uri"], settings["rest.authorization-url"], restURL(settings, "oauth/tokens")),
		Scopes:   []string{cmp.Or(settings["scope"], "catalog")},
	}
	for _, key := range []string{"audience", "resource"} {
		if settings[key] != "" {
			exchange.EndpointParams.Set(key, settings[key])
		}
	}
	client := &http.Client{Timeout: restClient.Timeout, Transport: withHeaders(settings)}
	token, err := exchange.Token(context.WithValue(ctx, oauth2.HTTPClient, client))
	if err == nil {
		settings["token"] = token.AccessToken
	}
	return err
}

// withHeaders sends requests with the settings header.NAME, which some catalogs need to find the account.
type withHeaders iceberg.Properties

func (settings withHeaders) RoundTrip(request *http.Request) (*http.Response, error) {
	request = request.Clone(request.Context())
	settings.addTo(request)
	return http.DefaultTransport.RoundTrip(request)
}

func (settings withHeaders) addTo(request *http.Request) {
	for key, value := range settings {
		if header, ok := strings.CutPrefix(key, "header."); ok {
			request.Header.Set(header, value)
		}
	}
}

// restError is an answer other than 200.
type restError struct {
	status  int
	message string
}

func (e *restError) Error() string {
	return fmt.Sprintf("HTTP %d: %s", e.status, cmp.Or(e.message, http.StatusText(e.status)))
}

func get(ctx context.Context, settings iceberg.Properties, route string, answer any) error {
	request, err := http.NewRequestWithContext(ctx, http.MethodGet, restURL(settings, route), nil)
	if err != nil {
		return err
	}
	withHeaders(settings).addTo(request)
	if strings.EqualFold(settings["rest.sigv4-enabled"], "true") {
		err = sign(ctx, settings, request)
	} else if settings["token"] != "" {
		request.Header.Set("Authorization", "Bearer "+settings["token"])
	}
	if err != nil {
		return err
	}
	response, err := restClient.Do(request)
	if err != nil {
		return err
	}
	defer response.Body.Close()
	body := json.NewDecoder(io.LimitReader(response.Body, maxMetadata))
	if response.StatusCode != http.StatusOK {
		var refusal struct {
			Error   struct{ Message string }
			Message string // as AWS puts it
		}
		_ = body.Decode(&refusal) // a proxy's answer is not JSON
		return &restError{status: response.StatusCode, message: cmp.Or(refusal.Error.Message, refusal.Message)}
	}
	return body.Decode(answer)
}

// sign is for the REST catalogs of AWS, such as S3 Tables.
func sign(ctx context.Context, settings iceberg.Properties, request *http.Request) error {
	account, err := awsAccount(ctx, settings)
	if err != nil {
		return err
	}
	keys, err := account.Credentials.Retrieve(ctx)
	if err != nil {
		return err
	}
	noBody := fmt.Sprintf("%x", sha256.Sum256(nil))
	request.Header.Set("X-Amz-Content-Sha256", noBody) // as Iceberg's own clients do; the signer leaves it out
	return v4.NewSigner().SignHTTP(ctx, keys, request, noBody,
		cmp.Or(settings["rest.signing-name"], "execute-api"), cmp.Or(settings["rest.signing-region"], account.Region), time.Now())
}
