// Poses as the MPI library of another vendor, and has MPICH do the work. It is built once for each of CRAY, STANDARD
// (the ABI of MPI 5) and MPT, and aborts where that library would.
#include <dlfcn.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MPICH_WORLD = 0x44000000, MPICH_DOUBLE = 0x4c00080b, MPICH_FUNNELED = 1 };

#if defined(STANDARD)
enum { WORLD = 0x101, DOUBLE = 0x214, FUNNELED = 1024 };
#define VERSION "MPICH Version: 5.0.0"
#elif defined(CRAY)
enum { WORLD = MPICH_WORLD, DOUBLE = MPICH_DOUBLE, FUNNELED = MPICH_FUNNELED };
#define VERSION "MPI VERSION    : CRAY MPICH version 8.1.28"
#else
enum { WORLD = -1, DOUBLE = -1, FUNNELED = -1 };
#define VERSION "HPE MPT 2.23"
#endif

#define MPICH(name) ((int (*)())dlsym(dlopen("libmpich.so.12", RTLD_NOW), #name))

static void require(int holds, const char *otherwise)
{
    if (!holds) {
        fprintf(stderr, "stand-in: %s\n", otherwise);
        abort();
    }
}

static int world(intptr_t communicator)
{
    require(communicator == WORLD, "invalid communicator");
    return MPICH_WORLD;
}

static int doubles(intptr_t type)
{
    require(type == DOUBLE, "invalid datatype");
    return MPICH_DOUBLE;
}

// Any library of MPI 5 has this function. It gives -1 unless the library has the standard ABI.
int MPI_Abi_get_version(int *major, int *minor)
{
    *major = WORLD == 0x101 ? 1 : -1;
    *minor = WORLD == 0x101 ? 0 : -1;
    return 0;
}

int MPI_Get_library_version(char *version, int *length)
{
    *length = sprintf(version, VERSION "\nA second line");
    return 0;
}

int MPI_Init_thread(int *count, char ***arguments, int wanted, int *provided)
{
#ifdef CRAY
    const char *gpus = getenv("MPICH_GPU_SUPPORT_ENABLED");
    require(!gpus || strcmp(gpus, "1") != 0, "GPU support is asked for, but its library is not linked");
#endif
    require(wanted == FUNNELED, "invalid level of threads");
    fprintf(stderr, "stand-in: " VERSION "\n");
    return MPICH(MPI_Init_thread)(count, arguments, MPICH_FUNNELED, provided);
}

int MPI_Comm_rank(intptr_t communicator, int *rank) { return MPICH(MPI_Comm_rank)(world(communicator), rank); }
int MPI_Comm_size(intptr_t communicator, int *size) { return MPICH(MPI_Comm_size)(world(communicator), size); }
int MPI_Abort(intptr_t communicator, int code) { return MPICH(MPI_Abort)(world(communicator), code); }
int MPI_Finalize(void) { return MPICH(MPI_Finalize)(); }

int MPI_Send(const void *values, int count, intptr_t type, int rank, int tag, intptr_t communicator)
{
    return MPICH(MPI_Send)(values, count, doubles(type), rank, tag, world(communicator));
}

int MPI_Recv(void *values, int count, intptr_t type, int rank, int tag, intptr_t communicator, void *status)
{
    return MPICH(MPI_Recv)(values, count, doubles(type), rank, tag, world(communicator), status);
}
