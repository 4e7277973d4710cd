// Modules and kernels. Each thread of a block is a fibre, so barriers are real. Kernels are compiled with a call
// before every load and store, which is checked here for its bounds and for races.
#include <dlfcn.h>
#include <link.h>
#include <setjmp.h>
#include <ucontext.h>

#include <cstdio>
#include <cstring>
#include <list>
#include <thread>

#include "machine.h"

namespace {

constexpr int INVALID_VALUE = 1;
constexpr int LAUNCH_FAILED = 719;
constexpr unsigned MOST_THREADS = 1024;
constexpr size_t STACK_BYTES = 32 << 10;

struct Range {
    uintptr_t from = 0;
    uintptr_t bytes = 0;
    Touch* touches = nullptr;
    bool mapped = false;

    bool holds(uintptr_t start, size_t length) const { return start - from < bytes && start - from + length <= bytes; }
};

struct Kernel {
    void (*call)(const void*);
    size_t parameter_bytes;
    unsigned* place;  // threadIdx.x, blockIdx.x and gridDim.x
    Range image;
    int device;
};

struct Module {
    void* library;
    int device;
    std::string ptx;
    std::list<Kernel> kernels;
};

struct Fibre {
    jmp_buf state;
    bool started;
    bool done;
};

// The stacks, and then the parameter.
alignas(64) char local[MOST_THREADS * STACK_BYTES + 4096];
char* const parameter = local + MOST_THREADS * STACK_BYTES;
Fibre fibres[MOST_THREADS];
jmp_buf scheduler;
Fibre* running;
const Kernel* kernel;
std::string fault;
Range recent[8];
unsigned oldest;
int votes;
int verdict;
Turns turns;

// The bytes of the host's mapped memory that this launch has read and written.
int64_t bytes_up;
int64_t bytes_down;

// The kernels' static data, which holds their shared memory.
std::vector<Touch> image_touches;
Range image;

// The barrier that a test has taken out.
std::string skipped_file;
int skipped_line;

void yield() {
    if (!_setjmp(running->state)) {
        _longjmp(scheduler, 1);
    }
}

void serve() {
    for (;;) {
        kernel->call(parameter);
        running->done = true;
        yield();
    }
}

[[noreturn]] void stop() {
    _longjmp(scheduler, 1);
}

void resume(unsigned thread) {
    running = fibres + thread;
    kernel->place[0] = thread;
    turns.now++;
    if (_setjmp(scheduler)) {
        return;
    }
    if (running->started) {
        _longjmp(running->state, 1);
    }
    running->started = true;
    static ucontext_t fresh;
    getcontext(&fresh);
    fresh.uc_stack.ss_sp = local + thread * STACK_BYTES;
    fresh.uc_stack.ss_size = STACK_BYTES - thread % 64 * 64;
    makecontext(&fresh, serve, 0);
    setcontext(&fresh);
}

// Threads take turns in an order that flips at each barrier.
void run_block(unsigned threads) {
    turns.block = turns.now + 1;
    for (unsigned round = kernel->place[1], finished = 0; finished == 0; round++) {
        turns.round = turns.now + 1;
        for (unsigned i = 0; i < threads && fault.empty(); i++) {
            const unsigned thread = round % 2 ? threads - 1 - i : i;
            fibres[thread].done = false;
            resume(thread);
            finished += fibres[thread].done;
        }
        if (fault.empty() && finished != 0 && finished != threads) {
            fault = "some threads of a block missed a barrier";
        }
        verdict = votes;
        votes = 0;
        if (!fault.empty()) {
            std::memset(fibres, 0, sizeof fibres);
            throw Breach{fault};
        }
    }
}

const Range& look_up(uintptr_t start, size_t bytes) {
    try {
        const bool mapped = holder(reinterpret_cast<void*>(start), bytes).mapped_into == kernel->device;
        if (!mapped) {
            require_on_device(reinterpret_cast<void*>(start), bytes, kernel->device);
        }
        auto& [from, allocation] = *std::prev(machine.allocations.upper_bound(start));
        allocation.touches.resize((allocation.bytes + 7) / 8);
        return recent[oldest++ % 8] = {from, allocation.bytes, allocation.touches.data(), mapped};
    } catch (const Breach& breach) {
        fault = "a kernel touched " + breach.what;
    }
    stop();
}

inline const Range& range_of(uintptr_t start, size_t bytes) {
    if (image.holds(start, bytes)) {
        return image;
    }
    for (const Range& range : recent) {
        if (range.holds(start, bytes)) {
            return range;
        }
    }
    return look_up(start, bytes);
}

[[gnu::noinline]] void check_words(uintptr_t start, size_t bytes, bool writes) {
    const Range& range = range_of(start, bytes);
    for (size_t word = (start - range.from) / 8; word * 8 < start - range.from + bytes; word++) {
        if (range.mapped) {
            bytes_up += !writes && range.touches[word].read < turns.launch ? 8 : 0;
            bytes_down += writes ? 8 : 0;
        }
        if (turns.races(range.touches[word], writes, &range == &image)) {
            fault = "a race between two threads";
            stop();
        }
    }
}

inline void check(uintptr_t start, size_t bytes, bool writes) {
    if (start - uintptr_t(local) >= sizeof local) {
        check_words(start, bytes, writes);
    }
}

// The setting "without FILE" holds the line of a barrier to leave out.
void choose_skipped_barrier() {
    const std::string prefix = "without ";
    skipped_line = 0;
    for (auto at = machine.numbers.lower_bound(prefix); at != machine.numbers.end(); ++at) {
        if (at->first.starts_with(prefix) && at->second != 0) {
            skipped_file = at->first.substr(prefix.size());
            skipped_line = int(at->second);
        }
    }
}

Range image_of(void* library) {
    link_map* map;
    dlinfo(library, RTLD_DI_LINKMAP, &map);
    return {map->l_addr, uintptr_t(*static_cast<char**>(dlsym(library, "image_end"))) - map->l_addr};
}

}  // namespace

#define CHECKS(BYTES) \
    void __tsan_read##BYTES(uintptr_t start) { check(start, BYTES, false); } \
    void __tsan_write##BYTES(uintptr_t start) { check(start, BYTES, true); }

extern "C" {

CHECKS(1) CHECKS(2) CHECKS(4) CHECKS(8) CHECKS(16)
void __tsan_read_range(uintptr_t start, size_t bytes) { check(start, bytes, false); }
void __tsan_write_range(uintptr_t start, size_t bytes) { check(start, bytes, true); }
void __tsan_init() {}

int barrier_at(const char* file, int line, int vote) {
    if (line == skipped_line && skipped_file == file) {
        return vote;
    }
    votes |= vote != 0;
    yield();
    return verdict;
}

void __trap() {
    fault = "a kernel trapped";
    stop();
}

// The image must be PTX that this driver and card can take, made from the very sources that kernels.so was built from.
int cuModuleLoadDataEx(Module** module, const char* image, unsigned options, int*, void**) {
    int64_t milliseconds = 0;
    const int status = api(__func__, INVALID_VALUE, [&] {
        require(options == 0, "options that the double lacks");
        const std::string ptx = image;
        require(ptx.find(DIGEST) < ptx.find('\n'), "stale PTX: run cuda-kernels/make-ptx");
        int major, minor, target;
        require(std::sscanf(image + std::min(ptx.find("\n.version"), ptx.size()), " .version %d.%d .target sm_%d",
                            &major, &minor, &target) == 3, "an image that is not PTX");
        require((major + 4) * 1000 + minor * 10 <= machine.numbers["driver"], "PTX that is newer than the driver");
        require(target <= CAPABILITIES[current_device()], "PTX for a newer card");
        void* library = dlopen(FOLDER "/kernels.so", RTLD_NOW);
        require(library != nullptr, "kernels that do not load");
        *module = created(new Module{library, current_device(), ptx, {}});
        milliseconds = machine.numbers["compiling milliseconds"];
        return 0;
    });
    std::this_thread::sleep_for(std::chrono::milliseconds(milliseconds));
    return status;
}

int cuModuleUnload(Module* module) {
    return api(__func__, INVALID_VALUE, [&] { return current_device(), destroy(module); });
}

int cuModuleGetFunction(Kernel** function, Module* module, const char* name) {
    return api(__func__, INVALID_VALUE, [&] {
        void* library = live(module).library;
        void* call = dlsym(library, (std::string(name) + "_call").c_str());
        require(call != nullptr && module->ptx.find(".entry " + std::string(name) + "(") != std::string::npos,
                "no such kernel");
        const size_t bytes = *static_cast<size_t*>(dlsym(library, (std::string(name) + "_bytes").c_str()));
        unsigned* place = static_cast<unsigned*>(dlsym(library, "place"));
        module->kernels.push_back(
            {reinterpret_cast<void (*)(const void*)>(call), bytes, place, image_of(library), module->device});
        *function = &module->kernels.back();
        return 0;
    });
}

int cuLaunchKernel(Kernel* function, unsigned blocks, unsigned grid_y, unsigned grid_z, unsigned threads,
                   unsigned block_y, unsigned block_z, unsigned shared, Stream* stream, void** parameters, void**) {
    return api(__func__, INVALID_VALUE, [&] {
        require(function->device == current_device(), "a kernel of another context");
        require(blocks >= 1 && blocks <= 0x7fffffff, "a grid beyond CUDA's limits");
        require(threads >= 1 && threads <= MOST_THREADS, "a block beyond CUDA's limits");
        require(function->parameter_bytes <= 4096, "parameters beyond CUDA's limits");
        require(grid_y == 1 && grid_z == 1 && block_y == 1 && block_z == 1 && shared == 0, "a launch that the double lacks");
        const std::string copy(static_cast<char*>(parameters[0]), function->parameter_bytes);
        return launch(stream, [=] {
            kernel = function;
            fault.clear();
            choose_skipped_barrier();
            image_touches.resize(kernel->image.bytes / 8 + 1);
            image = {kernel->image.from, kernel->image.bytes, image_touches.data()};
            turns.launch = turns.now + 1;
            std::fill(std::begin(recent), std::end(recent), Range{});
            copy.copy(parameter, copy.size());
            kernel->place[2] = blocks;
            bytes_up = bytes_down = 0;
            for (unsigned block = blocks; block-- > 0;) {
                kernel->place[1] = block;
                run_block(threads);
            }
            machine.numbers["bytes up"] += bytes_up;
            machine.numbers["bytes down"] += bytes_down;
        }) ? 0 : LAUNCH_FAILED;
    });
}
}
