// A layer for the OpenCL loader (OPENCL_LAYERS) that writes each launch and flush to STAND_IN_LOG. PoCL starts a kernel
// without a flush, where a GPU's driver may hold it back, so only the calls can show that one is missing.
#define CL_TARGET_OPENCL_VERSION 300
#include <CL/cl_layer.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static struct _cl_icd_dispatch own;
static const struct _cl_icd_dispatch *next;

static void note(const char *call, cl_command_queue queue)
{
    FILE *log = fopen(getenv("STAND_IN_LOG"), "a");
    fprintf(log, "%s queue=%p\n", call, (void *)queue);
    fclose(log);
}

static cl_int launch(cl_command_queue queue, cl_kernel kernel, cl_uint dimensions, const size_t *offset,
                     const size_t *global, const size_t *local, cl_uint waits, const cl_event *after, cl_event *event)
{
    note("launch", queue);
    return next->clEnqueueNDRangeKernel(queue, kernel, dimensions, offset, global, local, waits, after, event);
}

static cl_int flush(cl_command_queue queue)
{
    note("flush", queue);
    return next->clFlush(queue);
}

cl_int clGetLayerInfo(cl_layer_info name, size_t room, void *value, size_t *size)
{
    if (name != CL_LAYER_API_VERSION) {
        return CL_INVALID_VALUE;
    }
    if (value) {
        *(cl_layer_api_version *)value = CL_LAYER_API_VERSION_100;
    }
    if (size) {
        *size = sizeof(cl_layer_api_version);
    }
    return CL_SUCCESS;
}

// The loader passes on every call whose entry is left empty.
cl_int clInitLayer(cl_uint entries, const struct _cl_icd_dispatch *target, cl_uint *own_entries,
                   const struct _cl_icd_dispatch **layer)
{
    next = target;
    own.clEnqueueNDRangeKernel = launch;
    own.clFlush = flush;
    *own_entries = sizeof own / sizeof(void *);
    *layer = &own;
    return CL_SUCCESS;
}
