// Memory on the device, and page-locked memory on the host.
#include "driver.h"

#include <stdatomic.h>

struct locked_range {
    const char *start;
    size_t size;
    struct locked_range *next;
};

static struct locked_range *locked_ranges;
static pthread_mutex_t ranges_lock = PTHREAD_MUTEX_INITIALIZER;

static uint64_t free_bytes(const struct context *context)
{
    double mebibytes = setting("STAND_IN_FREE_MIB", context->gpu, setting("STAND_IN_MIB", context->gpu, 1024));
    return (uint64_t)(mebibytes * (1 << 20)) - context->allocated;
}

int cuDeviceTotalMem_v2(size_t *bytes, int gpu);

int cuMemGetInfo_v2(size_t *available, size_t *total)
{
    IN_CONTEXT;
    *available = free_bytes(context);
    return cuDeviceTotalMem_v2(total, context->gpu);
}

int cuMemAlloc_v2(uint64_t *address, size_t size)
{
    IN_CONTEXT;
    TRY(size == 0 ? INVALID_VALUE : SUCCESS);
    if (size > free_bytes(context)) {
        note("full gpu=%d bytes=%zu", context->gpu, size);
        return OUT_OF_MEMORY;
    }

    // All contexts take slots in one turn, so an address that is stale, or another GPU's, finds its slot empty.
    static atomic_uint turn;
    uint64_t slot;
    do {
        slot = turn++ % SLOTS;
    } while (context->memory[slot].bytes);

    // These bits are NaN as floats and as doubles, so a value that was never written spoils the result.
    char *bytes = calloc(1, size);
    if (!skips_kernels()) {
        memset(bytes, 0xff, size);
    }
    context->memory[slot] = (struct allocation){bytes, size};
    context->allocated += size;
    *address = DEVICE_TAG | slot << OFFSET_BITS;
    return SUCCESS;
}

// This waits for nothing, so a queued kernel that uses the memory will fault.
int cuMemFree_v2(uint64_t address)
{
    IN_CONTEXT;
    if (address) {
        TRY(locate(context->memory, address, 1) ? SUCCESS : INVALID_VALUE);
        struct allocation *allocation = &context->memory[(address ^ DEVICE_TAG) >> OFFSET_BITS];
        context->allocated -= allocation->size;
        free(allocation->bytes);
        *allocation = (struct allocation){0};
    }
    return SUCCESS;
}

// The link to the range that holds an address, or the empty one at the end of the list.
static struct locked_range **find_range(const char *host)
{
    struct locked_range **link = &locked_ranges;
    while (*link && (host < (*link)->start || host >= (*link)->start + (*link)->size)) {
        link = &(*link)->next;
    }
    return link;
}

bool is_page_locked(const void *host)
{
    pthread_mutex_lock(&ranges_lock);
    bool found = *find_range(host);
    pthread_mutex_unlock(&ranges_lock);
    return found;
}

int cuMemHostRegister_v2(void *host, size_t size, unsigned flags)
{
    IN_CONTEXT;
    TRY(is_page_locked(host) ? INVALID_VALUE : SUCCESS);
    struct locked_range *range = malloc(sizeof *range);
    pthread_mutex_lock(&ranges_lock);
    *range = (struct locked_range){host, size, locked_ranges};
    locked_ranges = range;
    pthread_mutex_unlock(&ranges_lock);
    return SUCCESS;
}

int cuMemHostUnregister(void *host)
{
    pthread_mutex_lock(&ranges_lock);
    struct locked_range **link = find_range(host), *range = *link;
    *link = range ? range->next : NULL;
    pthread_mutex_unlock(&ranges_lock);
    int error = range ? SUCCESS : INVALID_VALUE;
    free(range);
    return error;
}
