//go:build !lite

package storage

import (
	"bytes"
	"context"
	"io"
	"net"
	"net/http"
	"time"
)

// wholeAnswers is the transport of Google's and Azure's SDKs. It reads each body before it returns, so that an answer
// that breaks off fails inside their retry loops.
type wholeAnswers struct{ base http.RoundTripper }

func newTransport() wholeAnswers {
	dialer := net.Dialer{Timeout: 30 * time.Second}
	return wholeAnswers{&http.Transport{
		Proxy: http.ProxyFromEnvironment,
		DialContext: func(ctx context.Context, network, address string) (net.Conn, error) {
			conn, err := dialer.DialContext(ctx, network, address)
			if err != nil {
				return nil, err
			}
			return impatientConn{conn}, nil
		},
		MaxIdleConnsPerHost: 4 * parallelRequests,
		IdleConnTimeout:     90 * time.Second,
		TLSHandshakeTimeout: 10 * time.Second,
		DisableCompression:  true, // an object's bytes must be those that its size counts
	}}
}

type consumerKey struct{}

// withConsumer makes the transport pass a successful answer's body to consume, and not to the SDK.
func withConsumer(ctx context.Context, tagHeader string, consume func(download) error) context.Context {
	return context.WithValue(ctx, consumerKey{}, func(response *http.Response) error {
		return consume(download{response.Body, response.Header.Get(tagHeader), response.StatusCode == http.StatusPartialContent})
	})
}

func (t wholeAnswers) RoundTrip(request *http.Request) (*http.Response, error) {
	response, err := t.base.RoundTrip(request)
	if err != nil {
		return nil, err
	}
	defer response.Body.Close()
	var body []byte
	if consume, ok := request.Context().Value(consumerKey{}).(func(*http.Response) error); ok && response.StatusCode < http.StatusMultipleChoices {
		err = consume(response)
	} else {
		body, err = io.ReadAll(response.Body)
	}
	if err != nil {
		return nil, err
	}
	whole := *response
	whole.Body = io.NopCloser(bytes.NewReader(body))
	return &whole, nil
}

// impatientConn fails once nothing has moved for stallTimeout.
type impatientConn struct{ net.Conn }

func (c impatientConn) Read(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTimeout))
	return c.Conn.Read(p)
}

func (c impatientConn) Write(p []byte) (int, error) {
	_ = c.SetDeadline(time.Now().Add(stallTimeout))
	return c.Conn.Write(p)
}
