//go:build !lite

package storage

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/url"
	"strings"

	"github.com/aws/aws-sdk-go-v2/aws"
	"github.com/aws/aws-sdk-go-v2/feature/s3/transfermanager"
	"github.com/aws/aws-sdk-go-v2/service/s3"
	"github.com/aws/aws-sdk-go-v2/service/s3/types"
	"github.com/aws/smithy-go/middleware"
	"gocloud.dev/blob"
)

func (a *amazon) stat(ctx context.Context, key string) (entry, error) {
	head, err := a.client.HeadObject(ctx, &s3.HeadObjectInput{Bucket: &a.name, Key: &key})
	if err != nil {
		return entry{}, err
	}
	return entry{key: key, size: value(head.ContentLength), tag: value(head.ETag)}, nil
}

func (a *amazon) list(ctx context.Context, prefix string, oneLevel bool, yield func(entry) bool) error {
	input := &s3.ListObjectsV2Input{Bucket: &a.name, Prefix: &prefix, MaxKeys: new(pageSize)}
	if oneLevel {
		input.Delimiter = new("/")
	}
	for pages := s3.NewListObjectsV2Paginator(a.client, input); pages.HasMorePages(); {
		page, err := pages.NextPage(ctx)
		if err != nil {
			return err
		}
		for _, below := range page.CommonPrefixes {
			if !yield(entry{key: value(below.Prefix), directory: true}) {
				return nil
			}
		}
		for _, item := range page.Contents {
			if !yield(entry{key: value(item.Key), size: value(item.Size), tag: value(item.ETag), modified: value(item.LastModified)}) {
				return nil
			}
		}
	}
	return nil
}

func (a *amazon) get(ctx context.Context, key string, offset, length int64, consume func(download) error) error {
	step := middleware.DeserializeMiddlewareFunc("ConsumeBody", func(
		ctx context.Context, in middleware.DeserializeInput, next middleware.DeserializeHandler,
	) (middleware.DeserializeOutput, middleware.Metadata, error) {
		out, metadata, err := next.HandleDeserialize(ctx, in)
		if response, ok := out.Result.(*s3.GetObjectOutput); ok && err == nil {
			defer response.Body.Close()
			err = consume(download{response.Body, value(response.ETag), response.ContentRange != nil})
		}
		return out, metadata, err
	})
	input := &s3.GetObjectInput{Bucket: &a.name, Key: &key}
	if length >= 0 {
		input.Range = aws.String(fmt.Sprintf("bytes=%d-%d", offset, offset+length-1))
	}
	_, err := a.client.GetObject(ctx, input, s3.WithAPIOptions(func(stack *middleware.Stack) error {
		return stack.Deserialize.Add(step, middleware.Before)
	}))
	return err
}

// s3WriterOptions put back the key, in which gocloud rewrites "../" and control characters.
func s3WriterOptions(key, contentType string, replaces *string) *blob.WriterOptions {
	return &blob.WriterOptions{ContentType: contentType, IfNotExist: replaces != nil && *replaces == "", BeforeWrite: func(as func(any) bool) error {
		var input *transfermanager.UploadObjectInput
		if !as(&input) {
			return errors.ErrUnsupported
		}
		if input.Key = &key; value(replaces) != "" {
			input.IfMatch = replaces
		}
		return nil
	}}
}

func (a *amazon) put(ctx context.Context, key string, data []byte, replaces *string) error {
	return a.blobs.WriteAll(ctx, key, data, s3WriterOptions(key, contentType(key), replaces))
}

func (a *amazon) upload(ctx context.Context, key, contentType string) (io.WriteCloser, error) {
	options := s3WriterOptions(key, contentType, nil)
	options.BufferSize, options.MaxConcurrency = uploadPartBytes, uploadParts
	return a.blobs.NewWriter(ctx, key, options)
}

func (a *amazon) copy(ctx context.Context, from, to string) error {
	// gocloud sends a space as "+". Stores disagree on what that means, but all read %20 and %2B alike.
	source := strings.NewReplacer("+", "%20", "%2F", "/").Replace(url.QueryEscape(a.name + "/" + from))
	return a.blobs.Copy(ctx, to, from, &blob.CopyOptions{BeforeCopy: func(as func(any) bool) error {
		var input *s3.CopyObjectInput
		if !as(&input) {
			return errors.ErrUnsupported
		}
		input.CopySource, input.Key = &source, &to
		return nil
	}})
}

func (a *amazon) delete(ctx context.Context, key string) error {
	_, err := a.client.DeleteObject(ctx, &s3.DeleteObjectInput{Bucket: &a.name, Key: &key})
	return err
}

// abortUploads needs a right that a user may lack to find the uploads, so only failing to drop one is an error.
func (a *amazon) abortUploads(ctx context.Context, prefix string) error {
	var uploads []types.MultipartUpload
	pages := s3.NewListMultipartUploadsPaginator(a.client, &s3.ListMultipartUploadsInput{Bucket: &a.name, Prefix: &prefix})
	for pages.HasMorePages() {
		page, err := pages.NextPage(ctx)
		if err != nil {
			break
		}
		uploads = append(uploads, page.Uploads...)
	}
	return forEach(ctx, uploads, func(ctx context.Context, upload types.MultipartUpload) error {
		_, err := a.client.AbortMultipartUpload(ctx,
			&s3.AbortMultipartUploadInput{Bucket: &a.name, Key: upload.Key, UploadId: upload.UploadId})
		if a.diagnose(err).status == http.StatusNotFound {
			return nil
		}
		return err
	})
}
