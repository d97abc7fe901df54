.PHONY: demo test build setup

demo: setup
	cmake --preset release
	cmake --build --preset release --target copic_cli
	build/copic solve examples/backbone.json

test: build
	ctest --preset release

build: setup
	cmake --preset release
	cmake --build --preset release

setup:
	@scripts/install-packages build
