// A strict stand-in for two GPUs, on the host. Work waits on its stream until that stream is synchronised, so a
// missing synchronisation shows as a wrong answer. Every breach of CUDA's rules is recorded, and fails its call.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <map>
#include <mutex>
#include <set>
#include <string>
#include <vector>

#include "races.h"

constexpr int DEVICES = 2;
constexpr int CAPABILITIES[DEVICES] = {86, 120};
constexpr int PAGE_LOCKED = -1;

// Half of what a pair of cuBLAS and cuSOLVER handles has been reported to take.
constexpr int64_t HANDLE_BYTES = 155 << 20;

struct Breach {
    std::string what;
};

struct Allocation {
    size_t bytes;
    int device;  // or PAGE_LOCKED
    std::vector<Touch> touches = {};  // one for each word, once a kernel has used it
    int mapped_into = -1;  // the device whose kernels may touch this page-locked memory
};

struct Stream {
    int device;
    std::deque<std::function<void()>> waiting = {};
    uint64_t done = 0;
    std::map<const Stream*, uint64_t> follows = {};  // how much of another stream's work comes before any new work

    uint64_t queued() const { return done + waiting.size(); }
};

// The end of so much of a stream's work. An event is one.
struct Mark {
    Stream* stream = nullptr;
    uint64_t work = 0;
};

// A cuBLAS or cuSOLVER handle.
struct Handle {
    int device;
    Stream* stream;
    uint64_t work = 0;  // the end of its last call on that stream
};

struct Machine {
    std::mutex lock;
    std::map<uintptr_t, Allocation> allocations;
    std::set<const void*> objects;  // streams, events, handles and modules
    // Counters and settings, by name. A program that sets none finds two working cards.
    std::map<std::string, int64_t> numbers = {{"devices", DEVICES}, {"driver", 12060}, {"cublas", 8}, {"memory", 4L << 30}};
    std::string breaches;
    int retained[DEVICES] = {};
};

extern Machine machine;

inline void require(bool holds, const char* what) {
    if (!holds) {
        throw Breach{what};
    }
}

// Runs an API call under the lock. A breach becomes the given status.
template <class Body>
int api(const char* name, int refusal, Body body) {
    std::lock_guard<std::mutex> guard(machine.lock);
    try {
        return body();
    } catch (const Breach& breach) {
        machine.breaches += std::string(name) + ": " + breach.what + "\n";
        return refusal;
    }
}

template <class Object>
Object* created(Object* object) {
    machine.objects.insert(object);
    return object;
}

template <class Object>
Object& live(Object* object) {
    require(machine.objects.count(object), "a null, unknown or destroyed object");
    return *object;
}

template <class Object>
int destroy(Object* object) {
    live(object);
    machine.objects.erase(object);
    delete object;
    return 0;
}

// The device of the calling thread's context.
int current_device();

// Counts down the setting of this name, and says whether an injected failure is due.
bool fails_now(const char* setting);

// The allocation that holds all these bytes.
const Allocation& holder(const void* start, size_t bytes);

void require_on_device(const void* start, size_t bytes, int device);

// A column-major matrix on the device.
void require_matrix(const double* start, int rows, int columns, int leading, int device);

// Queues a launch, unless a failure is injected.
bool launch(Stream* stream, std::function<void()> work);

// The same for a call of a library.
bool launch(Handle* handle, std::function<void()> work);

// Says whether the device had room for it.
bool create_handle(Handle** handle);
void destroy_handle(Handle* handle);
int set_stream(Handle* handle, Stream* stream);
