# docs/building.md says what each target does.
BENCH ?= ../shared/bench
NOGUI := build/scribblecut-nogui
NETWORKS := solver/cost/train/networks
SAMPLES := coffee chelsea cell ihc

.PHONY: run build nogui test kills lint fuzz bench accuracy paper model fit train manual package check-packages windows test-windows macos animation

run: build
	./scribblecut $(ARGS)

build:
	@sh scripts/need.sh build
	go build -o scribblecut .

nogui:
	CGO_ENABLED=0 go build -tags nogui,nodynamic -o $(NOGUI) .

# The window tests run last and alone, and never from the cache, which cannot see the program they build.
test: export SCRIBBLECUT_RUNTIME := $(CURDIR)/build/runtime/$(if $(filter Darwin,$(shell uname)),libonnxruntime.dylib,libonnxruntime.so.1)
test:
	@sh scripts/need.sh test
	@[ -e "$$SCRIBBLECUT_RUNTIME" ] || sh scripts/model.sh runtime build/runtime || echo "No ONNX Runtime: the tests that need it are skipped."
	go test $$(go list ./... | grep -v /e2e)
	go test -race ./app/session ./app/project ./ui ./internal/parallel
	go test -race -run AnyThreads ./app/cli
	if command -v qemu-aarch64; then GOARCH=arm64 CGO_ENABLED=0 go test -exec qemu-aarch64 -run 'Kernels|Optima|Overflow' ./solver/... ./internal/nn; fi
	go test -count=1 -short ./e2e

kills:
	@sh scripts/need.sh test
	go test -count=1 -run KillsAtSeededMoments ./e2e

lint:
	@sh scripts/need.sh build
	GOBIN=$(CURDIR)/build go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
	build/golangci-lint run ./...
	@sh scripts/need.sh python
	pyflakes3 $(NETWORKS) bench/*.py
	mypy --cache-dir build/mypy --ignore-missing-imports --follow-imports skip --no-site-packages --disallow-untyped-defs $(NETWORKS)

# ulimit caps each fuzzer's address space at 4 GB.
fuzz:
	for target in app/imageio:Decode app/imageio:ParseColours app/project:Manifest app/document:ParseMeans internal/npy:Decode \
		app/annotation:Open app/imageio:Volume app/internal/volume:DICOM app/internal/volume:Decoders; do \
		(ulimit -v 4000000; go test ./$${target%:*} -run '^$$' -fuzz Fuzz$${target#*:} -fuzztime $(or $(TIME),1m) -fuzzminimizetime 2s) || exit; \
	done

EARLIER := 1c92960
build/earlier/scribblecut:
	mkdir -p build/earlier
	git archive $(EARLIER) | tar -x -C build/earlier
	CGO_ENABLED=0 go build -C build/earlier -tags nogui,nodynamic -o scribblecut .

bench: nogui build/earlier/scribblecut
	@sh scripts/need.sh bench
	g++ -O3 -march=native -I/usr/include/maxflow-3.0 $(BENCH)/graphcut.cpp -lmaxflow -o build/graphcut
	g++ -O3 -march=native -I/usr/include/maxflow-3.0 bench/graphcut3.cpp -lmaxflow -o build/graphcut3
	go run ./bench/speed -bench $(BENCH) $(ARGS)
	go test ./ui -run '^$$' -bench . -benchtime 300x

accuracy: nogui
	@sh scripts/need.sh bench
	/usr/bin/python3 bench/accuracy.py $(NOGUI) $(BENCH) $(ARGS)
	go test ./app/export -run Matte -v

paper: nogui
	@for phases in 2 4; do for sample in $(SAMPLES); do \
		echo "== $$sample, $$phases labels"; \
		$(NOGUI) compare assets/samples/$$sample.png --phases $$phases --tolerances 1e-4,1e-5 --max-iter 20000 || exit; \
	done; done

model:
	sh scripts/model.sh

# Each model is fitted by a program that has the new weights of those before it.
fit:
	for model in regions priors classifier splitter; do go run ./solver/cost/train $(ARGS) $(BENCH)/data $$model || exit; done

# It goes on from the checkpoints in build/. The C library's settings keep freed tensors for the next step.
train: export OMP_NUM_THREADS := 1
train: export OPENBLAS_NUM_THREADS := 1
train: export MALLOC_TRIM_THRESHOLD_ := 4000000000
train: export MALLOC_MMAP_THRESHOLD_ := 2000000000
train:
	@sh scripts/need.sh train
	@mkdir -p build
	for run in photo:18000 volume:11000; do name=$${run%:*}; \
		/usr/bin/python3 -B $(NETWORKS)/train.py $$name $(BENCH)/data build/$$name.pt $${run#*:} && \
		/usr/bin/python3 -B $(NETWORKS)/export.py $$name build/$$name.pt solver/cost/internal/network || exit; \
	done

package:
	@sh scripts/need.sh package
	go build -buildmode=pie -trimpath -ldflags '-s -w' -o scribblecut .
	rm -f dist/*.tar.xz dist/*.deb
	sh scripts/package.sh

check-packages: package
	@sh scripts/need.sh test
	@sh scripts/need.sh lintian
	lintian --fail-on error dist/*.deb
	sh scripts/check-packages.sh

# The first opens no console beside its window, and a shell does not wait for it; the second is for scripts.
windows:
	@sh scripts/need.sh windows
	@mkdir -p build
	GOOS=windows GOARCH=amd64 CGO_ENABLED=1 CC=x86_64-w64-mingw32-gcc go build -ldflags '-s -w -H windowsgui' -o dist/scribblecut.exe .
	GOOS=windows GOARCH=amd64 CGO_ENABLED=0 go build -tags nogui -ldflags '-s -w' -o dist/scribblecut-cli.exe .
	GOOS=windows sh scripts/licences.sh >build/third-party-licences.txt
	rm -f dist/scribblecut-windows.zip
	zip -qj dist/scribblecut-windows.zip dist/*.exe LICENSE assets/CREDITS.md build/third-party-licences.txt

test-windows: windows
	@sh scripts/need.sh wine
	sh scripts/test-windows.sh

macos: build
	sh scripts/bundle.sh

animation: build
	@sh scripts/need.sh animation
	sh scripts/record.sh

manual: build
	@sh scripts/need.sh animation
	sh scripts/screenshots.sh
