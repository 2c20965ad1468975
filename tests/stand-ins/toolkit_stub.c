// Like the libcuda.so that NVIDIA's toolkit holds for linking, this loads but only says that it is a stub.
enum { STUB_LIBRARY = 34 };

int cuInit(unsigned flags) { return STUB_LIBRARY; }
int cuDriverGetVersion(int *version) { return STUB_LIBRARY; }
int cuDeviceGetCount(int *count) { return STUB_LIBRARY; }
int cuGetErrorString(int error, const char **text) { return STUB_LIBRARY; }
