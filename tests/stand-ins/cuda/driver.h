// A stand-in for NVIDIA's driver, which runs PTX on the CPU. It is as strict as CUDA's rules allow, so that code which
// only works by luck fails here. docs/stand-ins.md lists its settings.
#pragma once
#define _GNU_SOURCE
#include <pthread.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kernel.h"

enum {
    SUCCESS = 0,
    INVALID_VALUE = 1,
    OUT_OF_MEMORY = 2,
    NOT_INITIALIZED = 3,
    NO_DEVICE = 100,
    INVALID_DEVICE = 101,
    INVALID_CONTEXT = 201,
    INVALID_PTX = 218,
    INVALID_HANDLE = 400,
    NOT_FOUND = 500,
    NOT_READY = 600,
    LAUNCH_OUT_OF_RESOURCES = 701,
    LAUNCH_TIMEOUT = 702,
    LAUNCH_FAILED = 719,
};

enum { MOST_GPUS = 16, MOST_THREADS_PER_BLOCK = 256 };

struct stream {
    struct context *context;
    struct step *first, *last;
    struct stream *next;
};

struct context {
    int gpu;
    int fault;  // As on a GPU, a kernel's fault spoils every later call in its context.
    uint64_t allocated;
    double seconds;  // The GPU's clock, which events read.
    pthread_mutex_t lock;
    struct stream streams;  // The default stream, which heads the list of the others.
    struct allocation memory[SLOTS];
};

// A module holds one kernel, so this serves as both.
struct kernel {
    struct context *context;
    const char *name;
    size_t parameter_bytes;
    void (*run_thread)(struct launch *, uint32_t block, uint32_t thread);
};

// settings.c
double setting(const char *name, int gpu, double otherwise);
bool skips_kernels(void);
int injected_failure(const char *function);
void note(const char *format, ...) __attribute__((format(printf, 1, 2)));

// devices.c
extern __thread struct context *current;
struct context *enter(void);
void leave(struct context **context);

// memory.c
bool is_page_locked(const void *host);

// streams.c
int finish_all(struct context *context);

#define TRY(call) do { int error_ = (call); if (error_) return error_; } while (0)

// Begins a call that needs a context, and holds that context's lock until the call returns.
#define IN_CONTEXT \
    __attribute__((cleanup(leave))) struct context *context = enter(); \
    TRY(!context ? INVALID_CONTEXT : context->fault ? context->fault : injected_failure(__func__))
