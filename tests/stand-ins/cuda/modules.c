// Loading PTX, which translate.py turns into a shared library.
#include "driver.h"

#include <dlfcn.h>
#include <unistd.h>

enum { ERROR_LOG = 5, ERROR_LOG_SIZE = 6 };  // Of CUjit_option.

// Puts the library's path in `said`, or else the reason that there is none.
static bool translate(const char *ptx, char *said, size_t room)
{
    char path[] = FOLDER "/kernels/ptx-XXXXXX", command[2 * sizeof path + 100];
    FILE *file = fdopen(mkstemp(path), "w");
    fputs(ptx, file);
    fclose(file);

    snprintf(command, sizeof command, "\"${KLLR_PYTHON:-/usr/bin/python3}\" -IS '%s/translate.py' < '%s' 2>&1",
             FOLDER, path);
    FILE *translator = popen(command, "re");
    said[fread(said, 1, room - 1, translator)] = '\0';
    pclose(translator);
    unlink(path);

    // .NET may reap the translator before pclose does, so its exit code cannot be relied on.
    return access(said, R_OK) == 0;
}

static int load(struct kernel **module, const char *ptx, char *log, size_t room)
{
    IN_CONTEXT;
    if (!translate(ptx, log, room)) {
        return INVALID_PTX;
    }
    void *library = dlopen(log, RTLD_NOW);
    if (!library) {
        snprintf(log, room, "%s", dlerror());
        return INVALID_PTX;
    }
    *module = malloc(sizeof **module);
    **module = (struct kernel){
        context, dlsym(library, "name"), *(size_t *)dlsym(library, "parameter_bytes"), dlsym(library, "run_thread")};
    return SUCCESS;
}

int cuModuleLoadDataEx(struct kernel **module, const char *ptx, unsigned count, const int *options, void **values)
{
    char log[4096] = "", *callers_log = NULL;
    size_t callers_room = 0;
    for (unsigned i = 0; i < count; i++) {
        callers_log = options[i] == ERROR_LOG ? values[i] : callers_log;
        callers_room = options[i] == ERROR_LOG_SIZE ? (size_t)values[i] : callers_room;
    }
    int error = load(module, ptx, log, sizeof log);
    if (error && callers_log) {
        snprintf(callers_log, callers_room, "%s", log);
    }
    return error;
}

int cuModuleGetFunction(struct kernel **function, struct kernel *module, const char *name)
{
    IN_CONTEXT;
    *function = module;
    return strcmp(name, module->name) == 0 ? SUCCESS : NOT_FOUND;
}

// A queued launch may still point to the kernel, so it stays.
int cuModuleUnload(struct kernel *module) { return SUCCESS; }

int cuOccupancyMaxPotentialBlockSize(int *blocks, int *threads, struct kernel *kernel, void *shared_of, size_t shared,
                                     int limit)
{
    IN_CONTEXT;
    *blocks = 1;
    *threads = limit > 0 && limit < MOST_THREADS_PER_BLOCK ? limit : MOST_THREADS_PER_BLOCK;
    return SUCCESS;
}
