// The kernels, for g++, with what device code may use. No system header is offered, since NVRTC has none.
#define __device__
#define __global__
#define __shared__ static
#define __launch_bounds__(threads, blocks)

struct Place {
    unsigned x;
};

extern "C" {
Place place[3];
extern char _end[] __attribute__((visibility("hidden")));
char* image_end = _end;
int barrier_at(const char* file, int line, int vote);
[[noreturn]] void __trap();
}

#define threadIdx place[0]
#define blockIdx place[1]
#define gridDim place[2]
#define __syncthreads_or(vote) barrier_at(__FILE__, __LINE__, vote)
#define __syncthreads() __syncthreads_or(0)
#define copysign __builtin_copysign
#define exp __builtin_exp
#define fabs __builtin_fabs
#define isfinite __builtin_isfinite
#define log __builtin_log
#define sqrt __builtin_sqrt

inline double rsqrt(double value) {
    return 1 / sqrt(value);
}

inline long long __double_as_longlong(double value) {
    return __builtin_bit_cast(long long, value);
}

inline double __longlong_as_double(long long bits) {
    return __builtin_bit_cast(double, bits);
}

#include "curvewise.cu"

template <class Parameter>
Parameter parameter_of(void (*kernel)(Parameter));

// A kernel has one parameter, which the launcher passes by address.
#define EXPORT(NAME) \
    extern "C" const unsigned long run_##NAME##_bytes = sizeof(parameter_of(run_##NAME)); \
    extern "C" void run_##NAME##_call(const decltype(parameter_of(run_##NAME))* parameter) { run_##NAME(*parameter); }
ROUTINES(EXPORT)
EXPORT(sequence)
