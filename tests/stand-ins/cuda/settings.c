// What tests ask of the stand-in through the environment, and the log that they read.
#include "driver.h"

#include <stdarg.h>
#include <stdatomic.h>

// A setting is a list with a number for each GPU. Its last number serves the rest.
double setting(const char *name, int gpu, double otherwise)
{
    const char *text = getenv(name);
    for (; text && gpu > 0 && strchr(text, ','); gpu--) {
        text = strchr(text, ',') + 1;
    }
    return text ? atof(text) : otherwise;
}

bool skips_kernels(void) { return setting("STAND_IN_SKIP", 0, 0); }

int injected_failure(const char *function)
{
    static atomic_int calls;
    const char *text = getenv("STAND_IN_FAIL");
    char name[64];
    int first, error;
    if (!text || sscanf(text, "%63[^:]:%d:%d", name, &first, &error) != 3 || strcmp(name, function) != 0
        || ++calls < first) {
        return SUCCESS;
    }
    if (current && error >= ILLEGAL_ADDRESS && error <= LAUNCH_FAILED) {
        current->fault = error;
    }
    return error;
}

// Each line is appended by one write, so threads and ranks can share a log.
void note(const char *format, ...)
{
    const char *path = getenv("STAND_IN_LOG");
    FILE *log = path ? fopen(path, "a") : NULL;
    if (log) {
        va_list arguments;
        va_start(arguments, format);
        vfprintf(log, format, arguments);
        va_end(arguments);
        fputc('\n', log);
        fclose(log);
    }
}
