package flat

import (
	"fmt"
	"strings"
	"sync"
	"testing"
)

func TestAPanicOfAnyWorkerReachesTheCaller(t *testing.T) {
	const workers = 3
	for failing := range workers {
		func() {
			defer func() {
				if cause := recover(); !strings.Contains(fmt.Sprint(cause), "a bug") {
					t.Errorf("worker %d: got %v", failing, cause)
				}
			}()
			var started sync.WaitGroup
			started.Add(workers)
			Each(workers, workers, func(worker, _ int) {
				started.Done()
				if started.Wait(); worker == failing {
					panic("a bug")
				}
			})
		}()
	}
}
