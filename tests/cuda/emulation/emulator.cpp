#include "emulator.h"

#include <algorithm>
#include <cstdio>
#include <cuda_runtime.h>
#include <map>
#include <numeric>
#include <random>
#include <sanitizer/asan_interface.h>
#include <ucontext.h>
#include <vector>

Emulator emulator;
dim3 threadIdx, blockIdx;

namespace {
constexpr size_t STACK_SIZE = 1 << 15;
constexpr int FINISHED = -1;

/* For __builtin_setjmp. A switch by swapcontext would take two system calls. */
typedef void *Place[5];

struct Fibre {
    Place place;
    std::vector<char> stack = std::vector<char>(STACK_SIZE);
    int waiting_at;
};

std::vector<Fibre> fibres;
Place scheduler;
const void *scheduler_stack;
size_t scheduler_stack_size;
const std::function<void()> *running;
std::map<void *, size_t> allocations;

void require(bool condition, const char *rule) {
    if (!condition) {
        fprintf(stderr, "emulated device: %s\n", rule);
        abort();
    }
}

void guard_memory(bool from_host) {
    for (auto [memory, size] : allocations)
        (from_host ? __asan_poison_memory_region : __asan_unpoison_memory_region)(memory, size);
}

__attribute__((noinline, no_sanitize_address)) void jump(void **to) {
    __builtin_longjmp(to, 1);
}

__attribute__((noinline, no_sanitize_address)) void switch_fibre(void **from, void **to) {
    if (!__builtin_setjmp(from))
        jump(to);
}

__attribute__((noinline, no_sanitize_address)) void start_fibre(const ucontext_t *context) {
    if (!__builtin_setjmp(scheduler))
        setcontext(context);
}

void yield(int at) {
    Fibre &fibre = fibres[threadIdx.x];
    void *fake_stack = nullptr;
    fibre.waiting_at = at;
    __sanitizer_start_switch_fiber(&fake_stack, scheduler_stack, scheduler_stack_size);
    switch_fibre(fibre.place, scheduler);
    __sanitizer_finish_switch_fiber(fake_stack, &scheduler_stack, &scheduler_stack_size);
}

/* A fibre serves one thread of every block in turn. */
void enter() {
    __sanitizer_finish_switch_fiber(nullptr, &scheduler_stack, &scheduler_stack_size);
    while (true) {
        yield(FINISHED);
        (*running)();
    }
}

std::vector<unsigned> in_order(unsigned count) {
    static std::minstd_rand random;
    std::vector<unsigned> order(count);
    std::iota(order.begin(), order.end(), 0);
    if (emulator.order == BACKWARDS)
        std::reverse(order.begin(), order.end());
    if (emulator.order == SHUFFLED)
        std::shuffle(order.begin(), order.end(), random);
    return order;
}

void make_fibres(unsigned count) {
    fibres.resize(count);
    for (threadIdx.x = 0; threadIdx.x < count; threadIdx.x++) {
        ucontext_t context;
        getcontext(&context);
        context.uc_stack = {fibres[threadIdx.x].stack.data(), 0, STACK_SIZE};
        makecontext(&context, enter, 0);

        void *fake_stack = nullptr;
        __sanitizer_start_switch_fiber(&fake_stack, context.uc_stack.ss_sp, STACK_SIZE);
        start_fibre(&context);
        __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
    }
}

void run_block() {
    do {
        for (unsigned thread : in_order(fibres.size())) {
            void *fake_stack = nullptr;
            threadIdx.x = thread;
            __sanitizer_start_switch_fiber(&fake_stack, fibres[thread].stack.data(), STACK_SIZE);
            switch_fibre(scheduler, fibres[thread].place);
            __sanitizer_finish_switch_fiber(fake_stack, nullptr, nullptr);
        }
        for (const Fibre &fibre : fibres)
            require(fibre.waiting_at == fibres[0].waiting_at,
                    "the threads of a block wait at different barriers");
    } while (fibres[0].waiting_at != FINISHED);
}
} // namespace

void emulated_barrier(int line) {
    if (line && !threadIdx.x &&
        !std::count(emulator.barriers, emulator.barriers + emulator.barrier_count, line))
        emulator.barriers[emulator.barrier_count++] = line;
    if (!line || line != emulator.skipped_barrier)
        yield(line);
}

cudaError_t emulated_call() {
    return ++emulator.calls == emulator.failing_call ? cudaErrorUnknown : cudaSuccess;
}

cudaError_t emulated_launch(dim3 grid, unsigned threads, const std::function<void()> &kernel) {
    if (emulated_call() != cudaSuccess)
        return cudaErrorUnknown;
    const unsigned blocks = grid.x * grid.y;
    require(blocks && grid.y < 65536 && threads && threads <= 1024, "a launch has an invalid size");
    emulator.launches++;
    emulator.most_blocks = std::max(emulator.most_blocks, (int)blocks);
    running = &kernel;
    if (fibres.size() != threads)
        make_fibres(threads);
    guard_memory(false);
    for (unsigned block : in_order(blocks)) {
        blockIdx = dim3(block % grid.x, block / grid.x);
        run_block();
    }
    guard_memory(true);
    return cudaSuccess;
}

cudaError_t cudaMalloc(void **memory, size_t size) {
    if (emulated_call() != cudaSuccess)
        return cudaErrorUnknown;
    if (emulator.memory_limit && size > emulator.memory_limit)
        return cudaErrorMemoryAllocation;
    /* A device does not clear its memory. */
    *memory = memset(new char[size], 0x7b, size);
    allocations[*memory] = size;
    guard_memory(true);
    return cudaSuccess;
}

cudaError_t cudaFree(void *memory) {
    require(allocations.erase(memory), "freeing what is not device memory");
    delete[] static_cast<char *>(memory);
    return emulated_call();
}

cudaError_t cudaMemcpy(void *to, const void *from, size_t size, cudaMemcpyKind kind) {
    if (emulated_call() != cudaSuccess)
        return cudaErrorUnknown;
    require(allocations.count(kind == cudaMemcpyHostToDevice ? to : const_cast<void *>(from)),
            "a copy goes the wrong way");
    guard_memory(false);
    memcpy(to, from, size);
    guard_memory(true);
    if (kind == cudaMemcpyDeviceToHost && emulator.spoils_results)
        *static_cast<float *>(to) += 1;
    return cudaSuccess;
}
