CARGO ?= cargo
PYTHON ?= python3
# More flags for positrans verify, such as ARGS=--resume; or for the benchmarks.
ARGS ?=
TARGET := $(or $(CARGO_TARGET_DIR),target)
POSITRANS := $(TARGET)/release/positrans

.PHONY: verify verify-deep test experiments bench dist build clean

verify: build
	$(POSITRANS) verify $(ARGS)

verify-deep: build
	$(POSITRANS) verify --profile deep --out reports/deep --resume $(ARGS)

test:
	$(CARGO) test --locked --workspace

experiments: build
	$(POSITRANS) run experiments/*.toml

bench: build
	$(CARGO) build --locked --release -p positrans-kernels --example northwest_by_merging
	$(PYTHON) bench/run.py --binaries $(TARGET)/release $(ARGS)

dist: build
	set -e; \
	name=positrans-$$($(POSITRANS) --version | cut -d' ' -f2)-$$(rustc -vV | sed -n 's/^host: //p'); \
	rm -rf dist/$$name; mkdir -p dist/$$name/completions dist/$$name/reports; \
	cp -R $(POSITRANS) README.md LICENSE docs experiments dist/$$name; \
	cp -R reports/report.md reports/index.html reports/results.json reports/figures reports/certificates dist/$$name/reports; \
	for shell in bash zsh fish; do $(POSITRANS) completions $$shell > dist/$$name/completions/positrans.$$shell; done; \
	tar -C dist -czf dist/$$name.tar.gz $$name; rm -r dist/$$name; \
	echo dist/$$name.tar.gz

build:
	$(CARGO) build --locked --release -p positrans

clean:
	$(CARGO) clean
	rm -rf dist out reports/units reports/partial
