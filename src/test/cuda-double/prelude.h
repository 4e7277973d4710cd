// What device code may use, for g++. No system header is offered, since NVRTC has none.
#define __device__
#define __global__
#define __shared__ static
#define __launch_bounds__(threads)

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
#define fmax __builtin_fmax
#define isfinite __builtin_isfinite
#define log __builtin_log
#define sqrt __builtin_sqrt

inline long long __double_as_longlong(double value) {
    return __builtin_bit_cast(long long, value);
}

template <class Parameter>
Parameter parameter_of(void (*kernel)(Parameter));

// A kernel has one parameter, which the launcher passes by address.
#define EXPORT_KERNEL(NAME) \
    extern "C" const unsigned long NAME##_bytes = sizeof(parameter_of(NAME)); \
    extern "C" void NAME##_call(const decltype(parameter_of(NAME))* parameter) { NAME(*parameter); }
