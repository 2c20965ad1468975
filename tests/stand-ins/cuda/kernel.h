// What the driver and a translated kernel share.
#pragma once
#include <setjmp.h>
#include <stdint.h>

enum { ILLEGAL_ADDRESS = 700, MISALIGNED_ADDRESS = 716 };

// A device address is a tag, the slot of an allocation, and an offset. The host crashes if it follows one, and a kernel
// finds the bounds without a search.
enum { OFFSET_BITS = 40, SLOTS = 1 << 16 };
#define DEVICE_TAG (1ull << 62)

struct allocation {
    char *bytes;
    uint64_t size;
};

struct launch {
    const char *parameters;
    unsigned blocks, threads_per_block;
    const struct allocation *memory;
    uint64_t double_products, float_products;  // The multiplications so far, by which the GPU's clock advances.
    jmp_buf fault;
};

// The host's address of some bytes on the device, or null if no allocation holds them all.
static inline char *locate(const struct allocation *memory, uint64_t address, uint64_t size)
{
    uint64_t slot = (address ^ DEVICE_TAG) >> OFFSET_BITS, offset = address & ((1ull << OFFSET_BITS) - 1);
    return slot < SLOTS && offset + size <= memory[slot].size ? memory[slot].bytes + offset : 0;
}

// The same for a kernel's load or store, which ends the launch if it is stray.
static inline char *reach(struct launch *launch, uint64_t address, uint64_t size)
{
    char *bytes = locate(launch->memory, address, size);
    if (!bytes || address % size) {
        longjmp(launch->fault, bytes ? MISALIGNED_ADDRESS : ILLEGAL_ADDRESS);
    }
    return bytes;
}
