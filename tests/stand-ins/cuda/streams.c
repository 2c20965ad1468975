// Queues of work. A step runs only when the host waits for its own stream, so a missing wait gives wrong numbers.
#include "driver.h"

#include <time.h>

enum { PATIENCE_SECONDS = 30 };

struct event {
    struct stream *pending;  // The stream that has yet to reach the event, if any.
    double seconds;
};

struct step {
    enum { LAUNCH, COPY, FILL, RECORD } kind;
    struct step *next;
    struct kernel *kernel;
    unsigned blocks, threads_per_block;
    uint64_t to, from, size;
    unsigned char value;
    struct event *event;
    _Alignas(16) char held[];  // A launch's parameters, or the bytes of an upload.
};

static pthread_mutex_t queued_lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_cond_t queued_changed = PTHREAD_COND_INITIALIZER;
static int queued_kernels[MOST_GPUS], most_busy_gpus;

// Returns the number of GPUs that then have kernels queued or running.
static int count_kernels(int gpu, int change)
{
    pthread_mutex_lock(&queued_lock);
    queued_kernels[gpu] += change;
    int busy = 0;
    for (int other = 0; other < MOST_GPUS; other++) {
        busy += queued_kernels[other] > 0;
    }
    most_busy_gpus = busy > most_busy_gpus ? busy : most_busy_gpus;
    pthread_cond_broadcast(&queued_changed);
    pthread_mutex_unlock(&queued_lock);
    return busy;
}

// Holds kernels back until STAND_IN_MEET GPUs have had some queued at once. A host that feeds its GPUs one after the
// other never gets there, and one that feeds them side by side always does, however its threads are scheduled.
static int meet_other_gpus(void)
{
    struct timespec deadline = {.tv_sec = time(NULL) + PATIENCE_SECONDS};
    int wanted = setting("STAND_IN_MEET", 0, 0), late = 0;
    pthread_mutex_lock(&queued_lock);
    while (most_busy_gpus < wanted && !late) {
        late = pthread_cond_timedwait(&queued_changed, &queued_lock, &deadline);
    }
    pthread_mutex_unlock(&queued_lock);
    return late ? LAUNCH_TIMEOUT : SUCCESS;
}

// Threads run from the last to the first, so code that counts on the natural order fails.
static int run_threads(const struct kernel *kernel, struct launch *launch)
{
    switch (setjmp(launch->fault)) {
    case ILLEGAL_ADDRESS:
        return ILLEGAL_ADDRESS;
    case MISALIGNED_ADDRESS:
        return MISALIGNED_ADDRESS;
    }
    for (unsigned block = launch->blocks; block-- > 0;) {
        for (unsigned thread = launch->threads_per_block; thread-- > 0;) {
            kernel->run_thread(launch, block, thread);
        }
    }
    return SUCCESS;
}

static int run_kernel(struct context *context, const struct step *step)
{
    struct launch launch = {
        .parameters = step->held, .blocks = step->blocks, .threads_per_block = step->threads_per_block,
        .memory = context->memory};
    int error = skips_kernels() ? SUCCESS : run_threads(step->kernel, &launch);

    // Even a skipped kernel takes a moment, so no rate is infinite.
    context->seconds += 1e-9 + launch.double_products / setting("STAND_IN_DOUBLES", context->gpu, 1e9)
        + launch.float_products / setting("STAND_IN_FLOATS", context->gpu, 1e9);
    return error;
}

static char *host_address(struct context *context, uint64_t address, uint64_t size)
{
    return address & DEVICE_TAG ? locate(context->memory, address, size) : (char *)address;
}

static int run(struct context *context, const struct step *step)
{
    char *to = host_address(context, step->to, step->size), *from = host_address(context, step->from, step->size);
    switch (step->kind) {
    case LAUNCH:
        return run_kernel(context, step);
    case COPY:
        return to && from && memmove(to, from, step->size) ? SUCCESS : ILLEGAL_ADDRESS;
    case FILL:
        return to && memset(to, step->value, step->size) ? SUCCESS : ILLEGAL_ADDRESS;
    default:
        *step->event = (struct event){.seconds = context->seconds};
        return SUCCESS;
    }
}

// Runs a stream to its end, or to an event. Kernels that are being timed do not wait for other GPUs.
static int advance(struct stream *stream, const struct event *until)
{
    struct context *context = stream->context;
    while (stream->first && (!until || until->pending) && !context->fault) {
        struct step *step = stream->first;
        stream->first = step->next;
        context->fault = step->kind == LAUNCH && !until ? meet_other_gpus() : SUCCESS;
        context->fault = context->fault ? context->fault : run(context, step);
        count_kernels(context->gpu, -(step->kind == LAUNCH));
        free(step);
    }
    return context->fault;
}

int finish_all(struct context *context)
{
    for (struct stream *stream = &context->streams; stream; stream = stream->next) {
        TRY(advance(stream, NULL));
    }
    return SUCCESS;
}

// Takes a null stream for the default one, and refuses another context's.
static int resolve(struct context *context, struct stream **stream)
{
    *stream = *stream ? *stream : &context->streams;
    return (*stream)->context == context ? SUCCESS : INVALID_HANDLE;
}

static struct step *enqueue(struct stream *stream, struct step step, const void *held, size_t size)
{
    struct step *queued = malloc(sizeof step + size);
    *queued = step;
    if (size > 0) {
        memcpy(queued->held, held, size);
    }
    *(stream->first ? &stream->last->next : &stream->first) = queued;
    return stream->last = queued;
}

int cuStreamCreate(struct stream **stream, unsigned flags)
{
    IN_CONTEXT;
    *stream = malloc(sizeof **stream);
    **stream = (struct stream){.context = context, .next = context->streams.next};
    context->streams.next = *stream;
    return SUCCESS;
}

int cuStreamSynchronize(struct stream *stream)
{
    IN_CONTEXT;
    TRY(resolve(context, &stream));
    return advance(stream, NULL);
}

int cuStreamDestroy_v2(struct stream *stream)
{
    IN_CONTEXT;
    TRY(stream && stream->context == context ? advance(stream, NULL) : INVALID_HANDLE);
    struct stream *before = &context->streams;
    while (before->next != stream) {
        before = before->next;
    }
    before->next = stream->next;
    free(stream);
    return SUCCESS;
}

int cuMemsetD8Async(uint64_t to, unsigned char value, size_t size, struct stream *stream)
{
    IN_CONTEXT;
    TRY(resolve(context, &stream));
    TRY(locate(context->memory, to, size) ? SUCCESS : INVALID_VALUE);
    enqueue(stream, (struct step){.kind = FILL, .to = to, .size = size, .value = value}, NULL, 0);
    return SUCCESS;
}

// CUDA is done with ordinary host memory when this returns. Page-locked memory is read or written only in its turn.
int cuMemcpyAsync(uint64_t to, uint64_t from, size_t size, struct stream *stream)
{
    IN_CONTEXT;
    TRY(resolve(context, &stream));
    bool to_host = !(to & DEVICE_TAG), from_host = !(from & DEVICE_TAG);
    TRY(host_address(context, to, size) && host_address(context, from, size) ? SUCCESS : INVALID_VALUE);
    note("%s gpu=%d bytes=%zu", to_host ? "download" : from_host ? "upload" : "copy", context->gpu, size);

    struct step copy = {.kind = COPY, .to = to, .from = from, .size = size};
    if (from_host && !to_host && skips_kernels()) {
        // No kernel will read the bytes, and holding them would double the cost that a benchmark sees.
        // Other threads may call meanwhile, so that the benchmark times the host's program and not this lock.
        char *bytes = host_address(context, to, size);
        pthread_mutex_unlock(&context->lock);
        memcpy(bytes, (void *)from, size);
        pthread_mutex_lock(&context->lock);
        return SUCCESS;
    }
    bool holds = from_host && !is_page_locked((void *)from);
    struct step *queued = enqueue(stream, copy, (void *)from, holds ? size : 0);
    queued->from = holds ? (uint64_t)queued->held : from;
    return to_host && !is_page_locked((void *)to) ? advance(stream, NULL) : SUCCESS;
}

// ILGPU passes the parameters in `extra`, as {1, their address, 2, the address of their size, 0}.
int cuLaunchKernel(struct kernel *kernel, unsigned blocks, unsigned blocks_y, unsigned blocks_z, unsigned threads,
                   unsigned threads_y, unsigned threads_z, unsigned shared, struct stream *stream, void **parameters,
                   void **extra)
{
    IN_CONTEXT;
    TRY(resolve(context, &stream));
    TRY(kernel->context == context ? SUCCESS : INVALID_HANDLE);
    bool is_line = blocks_y * blocks_z * threads_y * threads_z == 1;
    TRY(is_line && blocks > 0 && threads > 0 && threads <= MOST_THREADS_PER_BLOCK && extra ? SUCCESS : INVALID_VALUE);
    TRY(*(size_t *)extra[3] == kernel->parameter_bytes ? SUCCESS : LAUNCH_OUT_OF_RESOURCES);

    struct step launch = {.kind = LAUNCH, .kernel = kernel, .blocks = blocks, .threads_per_block = threads};
    enqueue(stream, launch, extra[1], kernel->parameter_bytes);
    note("launch gpu=%d busy=%d", context->gpu, count_kernels(context->gpu, 1));
    return SUCCESS;
}

int cuEventCreate(struct event **event, unsigned flags)
{
    IN_CONTEXT;
    *event = calloc(1, sizeof **event);
    return SUCCESS;
}

int cuEventRecord(struct event *event, struct stream *stream)
{
    IN_CONTEXT;
    TRY(resolve(context, &stream));
    event->pending = stream;
    enqueue(stream, (struct step){.kind = RECORD, .event = event}, NULL, 0);
    return SUCCESS;
}

int cuEventQuery(struct event *event)
{
    IN_CONTEXT;
    return event->pending ? NOT_READY : SUCCESS;
}

int cuEventSynchronize(struct event *event)
{
    IN_CONTEXT;
    return event->pending ? advance(event->pending, event) : SUCCESS;
}

int cuEventElapsedTime(float *milliseconds, struct event *start, struct event *end)
{
    IN_CONTEXT;
    *milliseconds = 1e3 * (end->seconds - start->seconds);
    note("timing gpu=%d", context->gpu);
    return start->pending || end->pending ? NOT_READY : SUCCESS;
}

int cuEventDestroy_v2(struct event *event)
{
    TRY(cuEventSynchronize(event));
    free(event);
    return SUCCESS;
}
