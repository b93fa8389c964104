# Builds the prebuilt test programs. dlit builds all the other tests itself.
BUILD ?= build
CXXFLAGS ?= -std=c++17 -Wall

all: $(BUILD)/unit/RingTests $(BUILD)/unit/stress_check

$(BUILD)/unit/RingTests: test/unit/ring_tests.cpp include/ring.h
	mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -Iinclude $< -o $@ -lgtest -lgtest_main -pthread

$(BUILD)/unit/stress_check: test/unit/stress.cpp include/ring.h
	mkdir -p $(@D)
	$(CXX) $(CXXFLAGS) -Iinclude $< -o $@
