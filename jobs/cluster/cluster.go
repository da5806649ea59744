//go:build !lite

// Package cluster runs job files on Temporal, with their data in storage that all workers share. The rows are those
// of [jobs.File.Run]. It is a package of its own so that programs which run jobs locally need not link Temporal.
//
// Temporal keeps the queue, notices lost workers and tries tasks again. What the tasks are is up to [stages.Worker].
package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"time"

	"go.temporal.io/api/serviceerror"
	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/contrib/envconfig"
	"go.temporal.io/sdk/log"

	"github.com/edgetol/edgetol/io/fault"
)

// Cluster says where Temporal is. What it leaves empty, and the TLS settings and API key, come from Temporal's own
// environment variables and configuration file.
type Cluster struct {
	// Address is HOST:PORT.
	Address, Namespace string
	// Queue defaults to TEMPORAL_TASK_QUEUE, or else to "edgetol".
	Queue string
}

const (
	defaultQueue = "edgetol"
	// callTimeout bounds one request to the server.
	callTimeout = 10 * time.Second
)

// connection is a client, and the cluster with its defaults filled in.
type connection struct {
	client.Client
	Cluster
}

// dial connects, and has the library's own messages go to a handler.
func (c Cluster) dial(ctx context.Context, handler slog.Handler) (*connection, error) {
	options, err := envconfig.LoadDefaultClientOptions()
	if err != nil {
		return nil, fault.Input("Temporal's settings: %w; check its TEMPORAL_* variables and temporal.toml", err)
	}
	c.Address = cmp.Or(c.Address, options.HostPort, client.DefaultHostPort)
	c.Namespace = cmp.Or(c.Namespace, options.Namespace, client.DefaultNamespace)
	c.Queue = cmp.Or(c.Queue, os.Getenv("TEMPORAL_TASK_QUEUE"), defaultQueue)
	options.HostPort, options.Namespace, options.Logger = c.Address, c.Namespace, log.NewStructuredLogger(slog.New(handler))

	ctx, cancel := context.WithTimeout(ctx, callTimeout)
	defer cancel()
	dialed, err := client.DialContext(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("cannot reach Temporal at %s (%w); check the address, and the TLS settings and API key", c.Address, err)
	}
	return &connection{dialed, c}, nil
}

// explain words the failure of a request.
func (c *connection) explain(err error) error {
	if err == nil {
		return nil
	}
	if _, missing := errors.AsType[*serviceerror.NamespaceNotFound](err); missing {
		return fault.Input("Temporal at %s has no namespace %q; name one with --namespace or TEMPORAL_NAMESPACE", c.Address, c.Namespace)
	}
	return fmt.Errorf("Temporal at %s: %w", c.Address, err)
}
