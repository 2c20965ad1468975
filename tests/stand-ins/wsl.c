// Preloaded, this shows a process the marks of WSL 2: Microsoft's name in /proc/version, and a driver in
// /usr/lib/wsl/lib, which is the stand-in.
#define _GNU_SOURCE
#include <dlfcn.h>
#include <string.h>

static const char *redirect(const char *path)
{
    static const char *const moves[][2] = {
        {"/proc/version", FOLDER "/wsl_version"},
        {"/usr/lib/wsl/lib", FOLDER "/cuda"},
        {"/usr/lib/wsl/lib/libcuda.so.1", FOLDER "/cuda/libcuda.so.1"},
    };
    for (size_t i = 0; path && i < sizeof moves / sizeof *moves; i++) {
        if (strcmp(path, moves[i][0]) == 0) {
            return moves[i][1];
        }
    }
    return path;
}

#define ORIGINAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

void *dlopen(const char *path, int flags) { return ORIGINAL(dlopen)(redirect(path), flags); }
int open64(const char *path, int flags, int mode) { return ORIGINAL(open64)(redirect(path), flags, mode); }
int stat64(const char *path, void *status) { return ORIGINAL(stat64)(redirect(path), status); }

// A runtime that was built against glibc before 2.33 asks for stat64 by this name.
int __xstat64(int version, const char *path, void *status) { return stat64(path, status); }
