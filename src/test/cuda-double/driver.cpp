// Contexts, memory and streams of the driver API, and the controls that tests use.
#include <jni.h>

#include <cstdlib>
#include <cstring>
#include <memory>

#include "machine.h"

Machine machine;

namespace {

constexpr int INVALID_VALUE = 1;
constexpr int OUT_OF_MEMORY = 2;
constexpr int NO_DEVICE = 100;
constexpr int ILLEGAL_ADDRESS = 700;
constexpr unsigned DEVICE_MAP = 2;

thread_local int* context = nullptr;

int64_t free_bytes(int device) {
    return machine.numbers["memory"] - machine.numbers["used " + std::to_string(device)];
}

// New memory has a gap behind it, and is full of NaN.
void* allocate(size_t bytes, int device) {
    require(bytes > 0, "an empty allocation");
    void* start = std::aligned_alloc(256, (bytes + 511) / 256 * 256);
    std::memset(start, 0xff, bytes);
    machine.allocations[uintptr_t(start)] = {bytes, device};
    machine.numbers["used " + std::to_string(device)] += bytes;
    machine.numbers[device < 0 ? "host allocations" : "allocations"]++;
    return start;
}

int release(void* start, int device) {
    const auto found = machine.allocations.find(uintptr_t(start));
    require(found != machine.allocations.end() && found->second.device == device, "not the start of an allocation");
    machine.numbers["used " + std::to_string(device)] -= found->second.bytes;
    machine.allocations.erase(found);
    std::free(start);
    return 0;
}

Stream& own(Stream* stream) {
    require(live(stream).device == current_device(), "a stream of another context");
    return *stream;
}

// After a breach, the rest of the stream's work is dropped.
void run_until(Mark mark) {
    Stream& stream = *mark.stream;
    try {
        while (stream.done < mark.work) {
            const std::function<void()> work = std::move(stream.waiting.front());
            stream.waiting.pop_front();
            stream.done++;
            work();
        }
    } catch (const Breach&) {
        stream.done = stream.queued();
        stream.waiting.clear();
        throw;
    }
}

std::string text(JNIEnv* env, jstring string) {
    const char* characters = env->GetStringUTFChars(string, nullptr);
    std::string copy = characters;
    env->ReleaseStringUTFChars(string, characters);
    return copy;
}

}  // namespace

int current_device() {
    require(context != nullptr && *context > 0, "no context is current on this thread");
    return int(context - machine.retained);
}

bool fails_now(const char* setting) {
    int64_t& left = machine.numbers[setting];
    return left > 0 && --left == 0;
}

const Allocation& holder(const void* start, size_t bytes) {
    auto found = machine.allocations.upper_bound(uintptr_t(start));
    require(found != machine.allocations.begin(), "memory that CUDA did not allocate");
    --found;
    require(uintptr_t(start) + bytes <= found->first + found->second.bytes, "memory outside any allocation");
    return found->second;
}

void require_on_device(const void* start, size_t bytes, int device) {
    require(holder(start, bytes).device == device, "memory of the host or of another device");
}

void require_matrix(const double* start, int rows, int columns, int leading, int device) {
    require(rows > 0 && columns > 0, "an empty matrix");
    require(leading >= rows, "a leading dimension below the rows");
    require_on_device(start, (size_t(columns - 1) * leading + rows) * sizeof(double), device);
}

bool launch(Stream* stream, std::function<void()> work) {
    own(stream);
    if (fails_now("failing launch")) {
        return false;
    }
    machine.numbers["launches"]++;
    machine.numbers["submissions"]++;
    stream->waiting.push_back(std::move(work));
    return true;
}

bool launch(Handle* handle, std::function<void()> work) {
    const bool queued = launch(live(handle).stream, std::move(work));
    handle->work = handle->stream->queued();
    return queued;
}

bool create_handle(Handle** handle) {
    if (free_bytes(current_device()) < HANDLE_BYTES) {
        return false;
    }
    machine.numbers["used " + std::to_string(current_device())] += HANDLE_BYTES;
    machine.numbers["handles"]++;
    *handle = created(new Handle{current_device(), nullptr});
    return true;
}

void destroy_handle(Handle* handle) {
    require(live(handle).device == current_device(), "a handle of another context");
    machine.numbers["used " + std::to_string(handle->device)] -= HANDLE_BYTES;
    destroy(handle);
}

int set_stream(Handle* handle, Stream* stream) {
    require(live(handle).device == own(stream).device, "a handle of another context");
    if (handle->stream != nullptr && handle->stream != stream) {
        require(handle->work <= std::max(handle->stream->done, stream->follows[handle->stream]),
                "a handle that moves while its calls may be running");
        handle->work = 0;
    }
    handle->stream = stream;
    return 0;
}

#define DRIVER(...) return api(__func__, INVALID_VALUE, [&]() -> int { __VA_ARGS__; return 0; })

extern "C" {

int cuInit(unsigned) { DRIVER(if (machine.numbers["devices"] == 0) return NO_DEVICE); }

int cuDriverGetVersion(int* version) { DRIVER(*version = int(machine.numbers["driver"])); }

int cuDeviceGetCount(int* count) { DRIVER(*count = int(machine.numbers["devices"])); }

int cuDeviceGet(int* device, int number) {
    DRIVER(require(number >= 0 && number < machine.numbers["devices"], "no such device"); *device = number);
}

int cuDeviceGetName(char* name, int length, int) { DRIVER(std::strncpy(name, "Host test double", length)); }

int cuDeviceGetUuid(char* uuid, int device) { DRIVER(std::memset(uuid, 1 + device, 16)); }

int cuDeviceGetAttribute(int* value, int attribute, int device) {
    DRIVER(require(attribute == 75 || attribute == 76, "an attribute that the double lacks");
           *value = attribute == 75 ? CAPABILITIES[device] / 10 : CAPABILITIES[device] % 10);
}

int cuDevicePrimaryCtxRetain(int** retained, int device) { DRIVER(++*(*retained = machine.retained + device)); }

int cuDevicePrimaryCtxRelease_v2(int device) { DRIVER(require(machine.retained[device]-- > 0, "not retained")); }

int cuCtxSetCurrent(int* chosen) { DRIVER(require(chosen == nullptr || *chosen > 0, "a dead context"); context = chosen); }

int cuMemGetInfo_v2(size_t* free, size_t* total) {
    DRIVER(*free = free_bytes(current_device()); *total = machine.numbers["memory"]);
}

int cuMemAlloc_v2(void** start, size_t bytes) {
    DRIVER(if (int64_t(bytes) > free_bytes(current_device()) || fails_now("failing allocation")) return OUT_OF_MEMORY;
           *start = allocate(bytes, current_device()));
}

int cuMemAllocHost_v2(void** start, size_t bytes) { DRIVER(current_device(); *start = allocate(bytes, PAGE_LOCKED)); }

int cuMemHostAlloc(void** start, size_t bytes, unsigned flags) {
    DRIVER(const int device = current_device(); require(flags == DEVICE_MAP, "flags that the double lacks");
           *start = allocate(bytes, PAGE_LOCKED);
           machine.allocations[uintptr_t(*start)].mapped_into = device);
}
int cuMemHostGetDevicePointer_v2(void** on_device, void* start, unsigned flags) {
    DRIVER(require(flags == 0, "flags that must be zero");
           require(holder(start, 1).mapped_into == current_device(), "memory that is not mapped into this device");
           *on_device = start);
}

int cuMemFree_v2(void* start) { DRIVER(release(start, current_device())); }

int cuMemFreeHost(void* start) { DRIVER(current_device(); release(start, PAGE_LOCKED)); }

int cuStreamCreate(Stream** stream, unsigned) { DRIVER(*stream = created(new Stream{current_device()})); }

int cuStreamDestroy_v2(Stream* stream) {
    DRIVER(require(own(stream).waiting.empty(), "work was never waited for"); destroy(stream));
}

int cuStreamSynchronize(Stream* stream) {
    return api(__func__, ILLEGAL_ADDRESS, [&] {
        machine.numbers["synchronisations"]++;
        run_until({stream, own(stream).queued()});
        return 0;
    });
}

int cuEventCreate(Mark** event, unsigned) { DRIVER(current_device(); *event = created(new Mark)); }

int cuEventDestroy_v2(Mark* event) { DRIVER(destroy(event)); }

int cuEventRecord(Mark* event, Stream* stream) { DRIVER(live(event) = {stream, own(stream).queued()}); }

int cuStreamWaitEvent(Stream* stream, Mark* event, unsigned flags) {
    DRIVER(const Mark mark = live(event); require(flags == 0 && mark.stream != nullptr, "an event that marks nothing");
           own(stream).follows[mark.stream] = mark.work;
           stream->waiting.push_back([=] { run_until(mark); }));
}

int cuMemcpyAsync(char* to, const char* from, size_t bytes, Stream* stream) {
    DRIVER(const bool up = holder(from, bytes).device < 0;
           const bool down = holder(to, bytes).device < 0;
           require(to + bytes <= from || from + bytes <= to, "overlapping ranges");
           machine.numbers[up == down ? "bytes copied" : up ? "bytes up" : "bytes down"] += bytes;
           machine.numbers["submissions"]++;
           own(stream).waiting.push_back([=] {
               holder(from, bytes);
               holder(to, bytes);
               std::memcpy(to, from, bytes);
           }));
}

int cuMemsetD8Async(void* start, unsigned char value, size_t bytes, Stream* stream) {
    DRIVER(machine.numbers["submissions"]++; own(stream).waiting.push_back([=] {
        require_on_device(start, bytes, stream->device);
        std::memset(start, value, bytes);
    }));
}

JNIEXPORT jlong Java_org_curvewise_linalg_cuda_HostDouble_get(JNIEnv* env, jclass, jstring name) {
    std::lock_guard<std::mutex> guard(machine.lock);
    machine.numbers["held"] =
        machine.allocations.size() + machine.objects.size() + machine.retained[0] + machine.retained[1];
    return machine.numbers[text(env, name)];
}

JNIEXPORT void Java_org_curvewise_linalg_cuda_HostDouble_set(JNIEnv* env, jclass, jstring name, jlong value) {
    std::lock_guard<std::mutex> guard(machine.lock);
    machine.numbers[text(env, name)] = value;
}

JNIEXPORT jstring Java_org_curvewise_linalg_cuda_HostDouble_takeBreaches(JNIEnv* env, jclass) {
    std::lock_guard<std::mutex> guard(machine.lock);
    std::string taken;
    taken.swap(machine.breaches);
    return env->NewStringUTF(taken.c_str());
}
}
