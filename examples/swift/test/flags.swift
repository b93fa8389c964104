// ADDITIONAL_COMPILE_FLAGS: -DLEGACY
// RUN: %target-typecheck-verify-swift

#if LEGACY
#warning("built the old way") // expected-warning {{the old way}}
#endif
