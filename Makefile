# Everyday commands. Each one first installs any system package that it needs and cannot find.

CARGO ?= cargo
PACKAGES := tools/install-packages
SWILCAN := target/release/swilcan

.PHONY: run build test lint bench docs pictures dist clean

run: build
	$(SWILCAN) $(ARGS)

build:
	@$(PACKAGES) build
	$(CARGO) build --release --locked

test: lint
	@$(PACKAGES) test
	$(CARGO) test --workspace --locked

lint:
	@$(PACKAGES) build
	$(CARGO) fmt --all --check
	$(CARGO) clippy --workspace --all-targets --locked -- -D warnings
	$(CARGO) clippy --package swilcan-host --no-default-features --locked -- -D warnings

bench: build
	@$(PACKAGES) bench
	bench/measure

docs:
	$(CARGO) run --quiet --package swilcan-isa --example reference_page > docs/instruction-set.md.new
	mv docs/instruction-set.md.new docs/instruction-set.md

pictures: build
	assets/screenshots/make-pictures $(SWILCAN)

dist: build
	tools/make-archive $(SWILCAN) dist

clean:
	$(CARGO) clean
	rm -rf dist
