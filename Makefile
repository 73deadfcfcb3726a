# SCENE is what `make run` shows, and VERSION what `pinion --version` says in `make dist`.
SCENE ?= dvdm
VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)

WINDOW_PACKAGES = gcc libc6-dev libx11-dev libxcursor-dev libxi-dev libxinerama-dev libxrandr-dev libxxf86vm-dev libgl1-mesa-dev libgl1-mesa-dri
TEST_PACKAGES = xvfb xauth xdotool chromium
PEER_PACKAGES = g++ libsimbody-dev libmujoco-dev
LINT_VERSION = v2.15.0
LINT = bin/golangci-lint-$(LINT_VERSION)/golangci-lint

.PHONY: run build pinion window test api baseline lint linter web dist bench clean

run: pinion
	bin/pinion run "$(SCENE)"
	@if [ "$$(uname -s)" != Linux ] || [ -n "$$DISPLAY" ]; then \
		$(MAKE) --no-print-directory window && bin/pinion view "$(SCENE)"; \
	else \
		mkdir -p out && bin/pinion report "$(SCENE)" -o out/report.html >/dev/null && \
		printf '\nThere is no window, because DISPLAY is not set.\nThe animation and the results are in %s\n' "$$PWD/out/report.html"; \
	fi

build: pinion window

pinion:
	CGO_ENABLED=0 go build -o bin/ ./cmd/pinion

window:
	@sh scripts/need $(WINDOW_PACKAGES)
	go build -o bin/ ./cmd/pinion-view

test:
	@sh scripts/need $(WINDOW_PACKAGES) $(TEST_PACKAGES)
	go test ./...

# Go's test cache cannot see the packages that these two compile, hence -count=1.
api:
	@sh scripts/need $(WINDOW_PACKAGES)
	go test -count=1 -run API ./internal/tests/released

baseline:
	@test -f "$(RELEASE)/go.mod" || { echo 'name the source of the release: make baseline RELEASE=FOLDER' >&2; exit 2; }
	@sh scripts/need $(WINDOW_PACKAGES)
	go test -count=1 ./internal/tests/released -release "$$(cd "$(RELEASE)" && pwd)"

lint: linter
	@sh scripts/need $(WINDOW_PACKAGES)
	go vet ./...
	GOOS=js GOARCH=wasm go vet ./cmd/pinion-view ./viewer/window
	$(LINT) run ./...

linter: $(LINT)

$(LINT):
	GOBIN="$(abspath $(dir $@))" go install -ldflags=-w -gcflags=github.com/...=-dwarf=false github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINT_VERSION)

web:
	go run ./internal/app/site/build -o dist/web

dist:
	@sh scripts/need $(WINDOW_PACKAGES) zip
	sh scripts/dist "$(VERSION)"

bench:
	@sh scripts/need $(PEER_PACKAGES)
	sh bench/peers/build.sh out/peers
	go run ./bench -peers out/peers -chart out/work-precision.svg

clean:
	rm -rf bin dist out
