// Starting the driver, describing its GPUs, and their contexts.
#include "driver.h"

__thread struct context *current;
static _Atomic bool started;

static int gpu_count(void) { return setting("STAND_IN_GPUS", 0, 1); }

static int check_gpu(int gpu)
{
    return !started ? NOT_INITIALIZED : gpu < 0 || gpu >= gpu_count() || gpu >= MOST_GPUS ? INVALID_DEVICE : SUCCESS;
}

int cuInit(unsigned flags)
{
    TRY(injected_failure(__func__));
    started = gpu_count() > 0;
    return started ? SUCCESS : NO_DEVICE;
}

int cuDriverGetVersion(int *version)
{
    *version = setting("STAND_IN_VERSION", 0, 12080);
    return SUCCESS;
}

int cuGetErrorString(int error, const char **text)
{
    static __thread char own[32];
    snprintf(own, sizeof own, "stand-in error %d", error);
    *text = own;
    return SUCCESS;
}

int cuDeviceGetCount(int *count)
{
    *count = gpu_count();
    return started ? SUCCESS : NOT_INITIALIZED;
}

int cuDeviceGet(int *gpu, int number)
{
    *gpu = number;
    return check_gpu(number);
}

int cuDeviceGetName(char *name, int room, int gpu)
{
    TRY(injected_failure(__func__));
    snprintf(name, room, "Stand-in sm_%.0f", setting("STAND_IN_SM", gpu, 80));
    return check_gpu(gpu);
}

int cuDeviceGetUuid_v2(char uuid[16], int gpu)
{
    memset(uuid, setting("STAND_IN_UUID", gpu, gpu), 16);
    return check_gpu(gpu);
}

int cuDeviceTotalMem_v2(size_t *bytes, int gpu)
{
    *bytes = (size_t)setting("STAND_IN_MIB", gpu, 1024) << 20;
    return check_gpu(gpu);
}

// The numbers are those of CUdevice_attribute. The GPU has one small multiprocessor, so work that is sized to fill it
// stays short.
int cuDeviceGetAttribute(int *value, int attribute, int gpu)
{
    int architecture = setting("STAND_IN_SM", gpu, 80);
    const int values[] = {
        [1 ... 3] = MOST_THREADS_PER_BLOCK,        // Threads in a block, and along its x and y
        [4] = 64,                                  // Threads along its z
        [5] = INT32_MAX,                           // Blocks along x
        [6 ... 7] = 65535,                         // Blocks along y and z
        [8] = 48 << 10,                            // Shared memory of a block
        [10] = 32,                                 // Threads in a warp
        [13] = 1000000,                            // Clock, in kHz
        [16] = 1,                                  // Multiprocessors
        [19] = 1,                                  // Whether host memory can be mapped
        [33] = setting("STAND_IN_BUS", gpu, gpu),  // PCI bus
        [39] = MOST_THREADS_PER_BLOCK,             // Threads on a multiprocessor
        [75] = architecture / 10,
        [76] = architecture % 10,
        [91] = 1,                                  // Whether registered memory keeps its address
    };
    *value = (size_t)attribute < sizeof values / sizeof *values ? values[attribute] : 0;
    return check_gpu(gpu);
}

int cuCtxCreate_v2(struct context **context, unsigned flags, int gpu)
{
    TRY(check_gpu(gpu));
    TRY(injected_failure(__func__));
    *context = current = calloc(1, sizeof *current);
    current->gpu = gpu;
    current->streams.context = current;
    pthread_mutex_init(&current->lock, NULL);
    note("context gpu=%d", gpu);
    return SUCCESS;
}

// Another thread may still have the context as its current one, so it is spoiled rather than freed.
int cuCtxDestroy_v2(struct context *context)
{
    context->fault = INVALID_CONTEXT;
    current = current == context ? NULL : current;
    return SUCCESS;
}

int cuCtxSetCurrent(struct context *context)
{
    current = context;
    return SUCCESS;
}

int cuCtxSynchronize(void)
{
    IN_CONTEXT;
    return finish_all(context);
}

int cuCtxGetCacheConfig(int *configuration)
{
    IN_CONTEXT;
    *configuration = 0;
    return SUCCESS;
}

int cuCtxGetSharedMemConfig(int *configuration) { return cuCtxGetCacheConfig(configuration); }

struct context *enter(void)
{
    if (current) {
        pthread_mutex_lock(&current->lock);
    }
    return current;
}

void leave(struct context **context)
{
    if (*context) {
        pthread_mutex_unlock(&(*context)->lock);
    }
}
