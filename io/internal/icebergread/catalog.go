//go:build !lite

package icebergread

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/apache/iceberg-go"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/glue"
	"github.com/aws/aws-sdk-go-v2/service/glue/types"
	"github.com/aws/smithy-go"
	"go.yaml.in/yaml/v3"
	"golang.org/x/oauth2"

	"github.com/edgetol/edgetol/io/fault"
	"github.com/edgetol/edgetol/io/internal/lake"
	"github.com/edgetol/edgetol/io/storage"
)

// openInCatalog asks a catalog for a table's current metadata.
func openInCatalog(ctx context.Context, location string) (t *Table, err error) {
	name := storage.Redact(location)
	catalogName, qualified, _ := strings.Cut(location[len(catalogScheme):], "/")
	identifier := strings.Split(qualified, ".")
	if name != location || catalogName == "" || len(identifier) < 2 || strings.ContainsAny(qualified, "/?") {
		return nil, fault.Input("%s: write it as iceberg://CATALOG/NAMESPACE.TABLE, and put the catalog's settings in .pyiceberg.yaml", name)
	}
	settings, err := settingsOf(catalogName)
	if err != nil {
		return nil, err
	}
	switch kind := strings.ToLower(settings["type"]); {
	case kind == "rest", kind == "" && strings.HasPrefix(settings["uri"], "http"):
		t, err = fromREST(ctx, name, identifier, settings)
	case kind == "glue":
		t, err = fromGlue(ctx, name, identifier, settings)
	case len(settings) == 0:
		return nil, fault.Input("%s: no catalog %q is configured; add it to .pyiceberg.yaml or .iceberg-go.yaml, or set PYICEBERG_CATALOG__%s__URI",
			name, catalogName, strings.ToUpper(strings.ReplaceAll(catalogName, "-", "_")))
	default:
		scheme, _, _ := strings.Cut(settings["uri"], ":")
		return nil, fault.Input("%s: catalogs of the type %.20q are not supported, only rest and glue; name the table's *.metadata.json", name, cmp.Or(kind, scheme))
	}
	if err != nil {
		return nil, cmp.Or(ctx.Err(), explain(name, err, settings))
	}
	return t, nil
}

// awsAccount finds the credentials for a catalog on AWS: those in its settings, or else the usual ones.
func awsAccount(ctx context.Context, settings iceberg.Properties) (aws.Config, error) {
	setting := func(key string) string { return cmp.Or(settings["glue."+key], settings["client."+key]) }
	options := []func(*config.LoadOptions) error{config.WithRegion(setting("region")),
		config.WithSharedConfigProfile(cmp.Or(setting("profile-name"), settings["aws-profile"]))}
	if key := setting("access-key-id"); key != "" {
		options = append(options, config.WithCredentialsProvider(
			credentials.NewStaticCredentialsProvider(key, setting("secret-access-key"), setting("session-token"))))
	}
	return config.LoadDefaultConfig(ctx, options...)
}

func fromGlue(ctx context.Context, name string, identifier []string, settings iceberg.Properties) (*Table, error) {
	account, err := awsAccount(ctx, settings)
	if err != nil {
		return nil, err
	}
	if endpoint := settings["glue.endpoint"]; endpoint != "" {
		account.BaseEndpoint = &endpoint
	}
	request := &glue.GetTableInput{DatabaseName: &identifier[0], Name: aws.String(strings.Join(identifier[1:], "."))}
	if id := settings["glue.id"]; id != "" {
		request.CatalogId = &id
	}
	answer, err := glue.NewFromConfig(account).GetTable(ctx, request)
	if err != nil {
		return nil, err
	}
	about := cmp.Or(answer.Table, new(types.Table)).Parameters
	if !strings.EqualFold(about["table_type"], "iceberg") || about["metadata_location"] == "" {
		return nil, fault.Input("%s is not an Iceberg table in Glue; name its directory", name)
	}
	return openFile(ctx, name, withSettings(about["metadata_location"], settings))
}

// withSettings adds a catalog's settings for S3 to a path that it gave.
func withSettings(path string, settings iceberg.Properties) string {
	path, _ = storage.CutSettings(lake.Respell(path))
	query := url.Values{}
	if region := cmp.Or(settings["s3.region"], settings["client.region"]); region != "" {
		query.Set("region", region)
	}
	if endpoint := settings["s3.endpoint"]; endpoint != "" {
		query.Set("endpoint", endpoint)
		query.Set("use_path_style", fmt.Sprint(!strings.EqualFold(settings["s3.force-virtual-addressing"], "true")))
	}
	if !strings.HasPrefix(path, "s3://") || len(query) == 0 {
		return path
	}
	return path + "?" + query.Encode()
}

var (
	secretSetting = regexp.MustCompile(`credential|token|secret|password|key|header\.`)
	urlInText     = regexp.MustCompile(`https?://[^\s"]+`)
)

func noSuchTable(name string) error {
	return fault.Input("%s: the catalog has no such table; check its name", name)
}

// explain words a catalog's error. A server may repeat what it was sent, so secrets are taken out.
func explain(name string, err error, settings iceberg.Properties) error {
	if fault.IsInput(err) {
		return err
	}
	text := urlInText.ReplaceAllStringFunc(err.Error(), storage.Redact)
	var secrets []string
	for key, value := range settings {
		if secretSetting.MatchString(strings.ToLower(key)) {
			secrets = append(secrets, strings.FieldsFunc(value, func(r rune) bool { return r == ':' || r == ' ' })...)
		}
	}
	slices.SortFunc(secrets, func(a, b string) int { return len(b) - len(a) }) // a short one may be part of a long one
	for _, secret := range secrets {
		text = strings.NewReplacer(secret, "REDACTED", url.QueryEscape(secret), "REDACTED").Replace(text)
	}
	text = oneLine(errors.New(text))
	code, status := "", 0
	if refusal, ok := errors.AsType[smithy.APIError](err); ok {
		code = refusal.ErrorCode()
	} else if refusal, ok := errors.AsType[*restError](err); ok {
		status = refusal.status
	} else if refusal, ok := errors.AsType[*oauth2.RetrieveError](err); ok && refusal.Response.StatusCode < http.StatusInternalServerError {
		status = http.StatusUnauthorized
	}
	switch {
	case code == "EntityNotFoundException":
		return noSuchTable(name)
	case status == http.StatusUnauthorized, status == http.StatusForbidden, code == "AccessDeniedException", code == "UnrecognizedClientException":
		return fault.Input("%s: the catalog refused access (%s); check its credentials", name, text)
	case status == http.StatusBadRequest, status == http.StatusNotFound:
		return fault.Input("%s: the catalog refused the request (%s); check its uri and warehouse", name, text)
	}
	return fmt.Errorf("%s: asking the catalog failed: %s", name, text)
}

// settingsOf returns a catalog's settings from the first file that has it, overruled by the environment.
func settingsOf(name string) (iceberg.Properties, error) {
	home, _ := os.UserHomeDir()
	settings := iceberg.Properties{}
	for _, place := range [][2]string{{os.Getenv("PYICEBERG_HOME"), ".pyiceberg.yaml"}, {os.Getenv("GOICEBERG_HOME"), ".iceberg-go.yaml"},
		{home, ".pyiceberg.yaml"}, {home, ".iceberg-go.yaml"}, {".", ".pyiceberg.yaml"}} {
		path := filepath.Join(place[:]...)
		data, err := os.ReadFile(path)
		if place[0] == "" || err != nil || len(settings) > 0 {
			continue
		}
		var file struct{ Catalog map[string]yaml.Node }
		if yaml.Unmarshal(data, &file) != nil { // the parser's message could quote a secret
			return nil, fault.Input("%s is not YAML with a map of catalogs; mend it", path)
		}
		for key, node := range file.Catalog {
			if strings.EqualFold(key, name) {
				flatten(settings, "", &node)
			}
		}
	}
	spell := strings.NewReplacer("__", ".", "_", "-").Replace
	for _, variable := range os.Environ() {
		key, value, _ := strings.Cut(variable, "=")
		if key, ours := strings.CutPrefix(spell(strings.ToLower(key)), "pyiceberg-catalog."+spell(strings.ToLower(name))+"."); ours {
			settings[key] = value
		}
	}
	return settings, nil
}

// flatten joins nested keys with dots. Values stay as they are written, so an account's id keeps its zeros.
func flatten(settings iceberg.Properties, prefix string, node *yaml.Node) {
	for i := 0; node.Kind == yaml.MappingNode && i+1 < len(node.Content); i += 2 {
		key, value := prefix+node.Content[i].Value, node.Content[i+1]
		if value = cmp.Or(value.Alias, value); value.Kind == yaml.ScalarNode {
			settings[key] = value.Value
		} else if node.Content[i+1].Alias == nil {
			flatten(settings, key+".", value)
		}
	}
}
