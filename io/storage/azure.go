//go:build !lite

package storage

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/Azure/azure-sdk-for-go/sdk/azcore"
	"github.com/Azure/azure-sdk-for-go/sdk/azcore/streaming"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/blob"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/bloberror"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/blockblob"
	"github.com/Azure/azure-sdk-for-go/sdk/storage/azblob/container"
)

// azure is a container of Azure Blob Storage or Data Lake Storage. It calls the SDK itself, because gocloud rewrites
// %, # and ? in keys with no way to put them back.
type azure struct{ client *container.Client }

// isFolder tells the empty blobs that stand for directories, in a hierarchical namespace or by Hadoop's doing.
func isFolder(metadata map[string]*string) bool {
	for name, text := range metadata {
		if strings.EqualFold(name, "hdi_isfolder") {
			return strings.EqualFold(value(text), "true")
		}
	}
	return false
}

func (a *azure) stat(ctx context.Context, key string) (entry, error) {
	head, err := a.client.NewBlobClient(key).GetProperties(ctx, nil)
	return entry{key: key, size: value(head.ContentLength), tag: string(value(head.ETag)), directory: isFolder(head.Metadata)}, err
}

func (a *azure) list(ctx context.Context, prefix string, oneLevel bool, yield func(entry) bool) error {
	if oneLevel {
		pages := a.client.NewListBlobsHierarchyPager("/", &container.ListBlobsHierarchyOptions{Prefix: &prefix, MaxResults: new(pageSize)})
		for pages.More() {
			page, err := pages.NextPage(ctx)
			if err != nil {
				return err
			}
			for _, below := range value(page.Segment).BlobPrefixes {
				if !yield(entry{key: value(below.Name), directory: true}) {
					return nil
				}
			}
		}
		return nil
	}
	pages := a.client.NewListBlobsFlatPager(&container.ListBlobsFlatOptions{
		Prefix: &prefix, MaxResults: new(pageSize), Include: container.ListBlobsInclude{Metadata: true},
	})
	for pages.More() { // even an empty page need not be the last
		page, err := pages.NextPage(ctx)
		if err != nil {
			return err
		}
		for _, item := range value(page.Segment).BlobItems {
			has := value(item.Properties)
			if !yield(entry{value(item.Name), value(has.ContentLength), string(value(has.ETag)), value(has.LastModified), isFolder(item.Metadata)}) {
				return nil
			}
		}
	}
	return nil
}

func (a *azure) get(ctx context.Context, key string, offset, length int64, consume func(download) error) error {
	options := &blob.DownloadStreamOptions{Range: blob.HTTPRange{Offset: offset, Count: max(length, 0)}}
	response, err := a.client.NewBlobClient(key).DownloadStream(withConsumer(ctx, "ETag", consume), options)
	if err != nil {
		return err
	}
	return response.Body.Close()
}

func (a *azure) put(ctx context.Context, key string, data []byte, replaces *string) error {
	var conditions blob.ModifiedAccessConditions
	if value(replaces) != "" {
		conditions.IfMatch = new(azcore.ETag(*replaces))
	} else if replaces != nil {
		conditions.IfNoneMatch = new(azcore.ETagAny)
	}
	_, err := a.client.NewBlockBlobClient(key).Upload(ctx, streaming.NopCloser(bytes.NewReader(data)), &blockblob.UploadOptions{
		HTTPHeaders:      &blob.HTTPHeaders{BlobContentType: new(contentType(key))},
		AccessConditions: &blob.AccessConditions{ModifiedAccessConditions: &conditions},
	})
	return err
}

func (a *azure) upload(ctx context.Context, key, contentType string) (io.WriteCloser, error) {
	reader, writer := io.Pipe()
	done := make(chan error, 1)
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	go func() {
		defer stop()
		_, err := a.client.NewBlockBlobClient(key).UploadStream(ctx, reader, &blockblob.UploadStreamOptions{
			BlockSize: uploadPartBytes, Concurrency: uploadParts, HTTPHeaders: &blob.HTTPHeaders{BlobContentType: &contentType},
		})
		reader.CloseWithError(err)
		done <- err
	}()
	return azureUpload{writer, done}, nil
}

type azureUpload struct {
	*io.PipeWriter
	done <-chan error
}

func (u azureUpload) Close() error {
	_ = u.PipeWriter.Close()
	return <-u.done
}

// copy waits, since Azure may answer first and copy later. Until then the blob is there, but empty.
func (a *azure) copy(ctx context.Context, from, to string) error {
	source, target := a.client.NewBlobClient(from).URL(), a.client.NewBlobClient(to)
	started, err := target.StartCopyFromURL(ctx, source, nil)
	// The copy in the way is a killed run's, or this one's own if an answer was lost.
	for try := 1; try < maxAttempts && bloberror.HasCode(err, bloberror.PendingCopyOperation); try++ {
		if head, err := target.GetProperties(ctx, nil); err == nil {
			_, _ = target.AbortCopyFromURL(ctx, value(head.CopyID), nil) // it may have ended since
		}
		started, err = target.StartCopyFromURL(ctx, source, nil)
	}
	if err != nil {
		return err
	}
	status := value(started.CopyStatus)
	for wait := firstPause; status == blob.CopyStatusTypePending; wait = min(2*wait, time.Second) {
		if !pause(ctx, wait) {
			return ctx.Err()
		}
		head, err := target.GetProperties(ctx, nil)
		if err != nil {
			return err
		}
		if value(head.CopyID) != value(started.CopyID) {
			return errors.New("something else replaced the object while it was being copied")
		}
		status = value(head.CopyStatus)
	}
	if status != blob.CopyStatusTypeSuccess {
		return fmt.Errorf("the server's copy ended as %q", status)
	}
	return nil
}

func (a *azure) delete(ctx context.Context, key string) error {
	_, err := a.client.NewBlobClient(key).Delete(ctx, nil)
	return err
}

// removeEmptyDirectories goes from the deepest up. Azure refuses to delete one that is not empty, and one that stays
// does no harm.
func (a *azure) removeEmptyDirectories(ctx context.Context, prefix string) {
	var directories []string
	_ = a.list(ctx, strings.TrimSuffix(prefix, "/"), false, func(item entry) bool {
		if item.directory && strings.HasPrefix(item.key+"/", prefix) {
			directories = append(directories, item.key)
		}
		return true
	})
	slices.Sort(directories)
	for _, key := range slices.Backward(directories) {
		_ = a.delete(ctx, key)
	}
}
