//go:build !lite

package icebergread

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/apache/iceberg-go"
	"github.com/apache/iceberg-go/catalog"
	"github.com/apache/iceberg-go/catalog/rest"
	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/config"
	"github.com/aws/aws-sdk-go-v2/credentials"
	"github.com/aws/aws-sdk-go-v2/service/glue"
	"github.com/aws/aws-sdk-go-v2/service/glue/types"
	"github.com/aws/smithy-go"
	"go.yaml.in/yaml/v3"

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

func fromREST(ctx context.Context, name string, identifier []string, settings iceberg.Properties) (*Table, error) {
	settings["type"] = "rest"
	client, err := catalog.Load(ctx, name, settings)
	if err != nil {
		return nil, err
	}
	if closer, ok := client.(io.Closer); ok {
		defer closer.Close()
	}
	loaded, err := client.LoadTable(ctx, identifier)
	if err != nil {
		return nil, err
	}
	t := &Table{name: name, meta: loaded.Metadata(), defaults: map[int]json.RawMessage{}}
	t.location = withSettings(cmp.Or(loaded.MetadataLocation(), loaded.Location()+"/metadata/unwritten"), settings)
	if err := t.findRoot(); err != nil {
		return nil, err
	}
	for _, schema := range t.meta.Schemas() {
		for _, field := range schema.Fields() {
			if number, ok := field.InitialDefault.(float64); ok && field.Type.String() == "long" && max(number, -number) >= 1<<53 {
				return nil, t.unsupported(fmt.Sprintf("a default of 2^53 or more for column %q, in a REST catalog", field.Name))
			}
			t.defaults[field.ID], _ = json.Marshal(field.InitialDefault) // it came from JSON
		}
	}
	return t, nil
}

// fromGlue asks Glue itself: iceberg-go's catalog would read the metadata file through a second S3 client of its own.
func fromGlue(ctx context.Context, name string, identifier []string, settings iceberg.Properties) (*Table, error) {
	setting := func(key string) string { return cmp.Or(settings["glue."+key], settings["client."+key]) }
	options := []func(*config.LoadOptions) error{config.WithRegion(setting("region")),
		config.WithSharedConfigProfile(cmp.Or(setting("profile-name"), settings["aws-profile"]))}
	if key := setting("access-key-id"); key != "" {
		options = append(options, config.WithCredentialsProvider(
			credentials.NewStaticCredentialsProvider(key, setting("secret-access-key"), setting("session-token"))))
	}
	account, err := config.LoadDefaultConfig(ctx, options...)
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
	secretSetting = regexp.MustCompile(`credential|token|secret|password|key|^header\.`)
	urlInText     = regexp.MustCompile(`https?://[^\s"]+`)
)

// explain words a catalog's error. A server may repeat what it was sent, so secrets are taken out.
func explain(name string, err error, settings iceberg.Properties) error {
	if fault.IsInput(err) {
		return err
	}
	text := urlInText.ReplaceAllStringFunc(err.Error(), storage.Redact)
	for key, value := range settings {
		for _, part := range strings.FieldsFunc(value, func(r rune) bool { return r == ':' || r == ' ' }) {
			if secretSetting.MatchString(strings.ToLower(key)) {
				text = strings.NewReplacer(part, "REDACTED", url.QueryEscape(part), "REDACTED").Replace(text)
			}
		}
	}
	text = oneLine(errors.New(text))
	code := ""
	if refusal, ok := errors.AsType[smithy.APIError](err); ok {
		code = refusal.ErrorCode()
	}
	switch {
	case errors.Is(err, catalog.ErrNoSuchTable), code == "EntityNotFoundException":
		return fault.Input("%s: the catalog has no such table; check its name", name)
	case errors.Is(err, rest.ErrUnauthorized), errors.Is(err, rest.ErrForbidden), errors.Is(err, rest.ErrOAuthError),
		code == "AccessDeniedException", code == "UnrecognizedClientException":
		return fault.Input("%s: the catalog refused access (%s); check its credentials", name, text)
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
