CXXFLAGS = -std=c++17 -O2 -fPIC -Wall -Wextra -Werror -Wno-unused-parameter
HEADERS = $(wildcard src/*.h)
# JCuda's JNI libraries ask for symbols whose version is the library's own name.
LINK = $(CXX) $(CXXFLAGS) -shared -Wl,-soname,$(@F) -Wl,--default-symver -o $@ $(filter-out %.h,$^) -ldl

all: build/libcuda.so.1 build/libnvrtc.so.12 build/libcusparse.so.12

build/libcuda.so.1: src/driver.cpp src/memory.cpp src/blocks.cpp src/graphs.cpp src/profile.cpp $(HEADERS)
	mkdir -p build && rm -rf build/cache
	$(LINK)

build/libnvrtc.so.12: src/nvrtc.cpp $(HEADERS)
	mkdir -p build && cp src/device.h src/launch.h build/
	$(LINK)

build/libcusparse.so.12: src/cusparse_objects.cpp src/cusparse_solvers.cpp build/libcuda.so.1 $(HEADERS)
	$(LINK)

build/rules: test/rules.cpp build/libcuda.so.1 build/libnvrtc.so.12 build/libcusparse.so.12
	$(CXX) $(CXXFLAGS) -Isrc -o $@ $^

test: build/rules
	LD_LIBRARY_PATH=build build/rules

.PHONY: all test
