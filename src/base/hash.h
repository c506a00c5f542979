/* 64-bit hashes, for checksums and cache keys. Checkpoints store them, so they must never change. */
#ifndef CENTRA_BASE_HASH_H
#define CENTRA_BASE_HASH_H

#include <stddef.h>
#include <stdint.h>
#include <string.h>

#define HASH_STEP 0x9E3779B97F4A7C15ULL

/* The finaliser of SplitMix64. It is one to one, so a change of the word always shows. */
static inline uint64_t hash_word(uint64_t word) {
  word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9ULL;
  word = (word ^ word >> 27) * 0x94D049BB133111EBULL;
  return word ^ word >> 31;
}

static inline uint64_t hash_double(uint64_t hash, double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return hash_word(hash ^ bits);
}

/* Goes on from `hash`. */
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count) {
  for (size_t i = 0; i < count; i++) hash = hash_word(hash + HASH_STEP + ((const unsigned char *)bytes)[i]);
  return hash_word(hash + count);
}

#endif
